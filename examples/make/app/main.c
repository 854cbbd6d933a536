#include <png.h>
#include <stdio.h>

int main(void) {
  const png_byte pixel = 0;
  png_image image = {.version = PNG_IMAGE_VERSION, .width = 1, .height = 1, .format = PNG_FORMAT_GRAY};
  png_byte file[1000];
  png_alloc_size_t size = sizeof file;
  if (!png_image_write_to_memory(&image, file, &size, 0, &pixel, 0, NULL)) return 1;
  printf("One pixel makes a %.3s file\n", (const char*)file + 1);
  return 0;
}
