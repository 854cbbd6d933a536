debian: {trixie: opus}
headers: opus.h
code: "int error;"
check: "opus_encoder_create(48000, 2, OPUS_APPLICATION_AUDIO, &error) != 0"
