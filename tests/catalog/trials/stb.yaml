debian: libstb
version: {trixie: 5c20573, bookworm: 8b5f1f3}
tag: ""
code: |
  #define STB_IMAGE_IMPLEMENTATION
  #include <stb_image.h>
  int width, height, channels;
check: 'stbi_load_from_memory((const stbi_uc*)"P5 1 1 255 a", 12, &width, &height, &channels, 0) && width == 1'
