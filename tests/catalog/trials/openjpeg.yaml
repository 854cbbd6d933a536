debian: openjpeg2
headers: openjpeg.h
check: "opj_create_decompress(OPJ_CODEC_JP2) != 0"
