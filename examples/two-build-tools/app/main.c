#include <png.h>
#include <stdio.h>
#include <zlib.h>

int main(void) {
  static const png_byte pixels[64 * 64];
  png_image image = {.version = PNG_IMAGE_VERSION, .width = 64, .height = 64, .format = PNG_FORMAT_GRAY};
  png_byte file[1000];
  png_alloc_size_t size = sizeof file;
  if (!png_image_write_to_memory(&image, file, &size, 0, pixels, 0, NULL)) return 1;
  printf("libpng %s on zlib %s writes %zu bytes\n", png_get_libpng_ver(NULL), zlibVersion(), (size_t)size);
  return 0;
}
