headers: speex/speex_resampler.h
code: "int error;"
check: "speex_resampler_init(1, 44100, 48000, 3, &error) != 0"
