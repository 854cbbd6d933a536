headers: webp/decode.h webp/encode.h
code: "uint8_t pixel[3], *image; int width;"
check: "[] { size_t size = WebPEncodeRGB(pixel, 1, 1, 3, 75, &image); return WebPGetInfo(image, size, &width, 0); }()"
