debian: {bookworm: libtheora}
headers: theora/theoradec.h theora/theoraenc.h
code: "th_info info;"
check: "(th_info_init(&info), info.version_major == 3) && !th_encode_alloc(0) && !th_decode_alloc(0, 0)"
