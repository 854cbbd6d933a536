description: Compresses whole buffers quickly in the deflate, zlib and gzip formats
git: https://github.com/ebiggers/libdeflate
versions:
  ">=1.15": {cmake: {options: {LIBDEFLATE_BUILD_GZIP: OFF}}}
systemPackages: {apt: [libdeflate-dev]}
tried: {cmake: [1.23], bazel: [1.23], windows: [1.23]}
