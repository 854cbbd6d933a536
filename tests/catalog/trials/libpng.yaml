debian: libpng1.6
headers: png.h
check: "png_create_write_struct(PNG_LIBPNG_VER_STRING, 0, 0, 0) != 0"
