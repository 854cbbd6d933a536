headers: gif_lib.h
code: "int error;"
check: "GifMakeMapObject(2, 0) && !DGifOpenFileName(\"\", &error) && error == D_GIF_ERR_OPEN_FAILED"
