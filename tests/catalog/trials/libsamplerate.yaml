tag: "{version}"
headers: samplerate.h
code: "int error;"
check: "src_new(SRC_SINC_FASTEST, 1, &error) != 0"
