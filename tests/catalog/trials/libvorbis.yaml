headers: vorbis/vorbisenc.h vorbis/vorbisfile.h
code: "vorbis_info info; OggVorbis_File file;"
check: '(vorbis_info_init(&info), vorbis_encode_init_vbr(&info, 2, 44100, 0.5) == 0) && ov_fopen("", &file) != 0'
