description: Reads and writes TIFF images
git: https://gitlab.com/libtiff/libtiff
aliases: [tiff, libtiff-4]
cpe: "cpe:2.3:a:libtiff:libtiff"
needs: [zlib, libjpeg-turbo]
cmake: {options: {tiff-tools: OFF, tiff-contrib: OFF}}
features:
  lzma: {needs: [xz]}
  zstd: {needs: [zstd]}
  webp: {needs: [libwebp]}
  libdeflate: {needs: [libdeflate]}
  tools: {cmake: {options: {tiff-tools: ON}}}
systemPackages: {apt: [libtiff-dev]}
tried: {cmake: [4.7.0], bazel: [4.7.0]}
