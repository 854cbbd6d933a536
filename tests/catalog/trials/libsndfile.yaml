tag: "{version}"
headers: sndfile.h
code: "SF_INFO info{0, 44100, 1, SF_FORMAT_FLAC | SF_FORMAT_PCM_16};"
check: 'sf_open("/dev/null", SFM_WRITE, &info) != 0'
