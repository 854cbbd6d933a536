headers: vorbis/codec.h
code: "vorbis_info info;"
check: "(vorbis_info_init(&info), info.codec_setup != 0)"
