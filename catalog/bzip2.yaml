description: Compresses data in the bzip2 format
cpe: "cpe:2.3:a:bzip:bzip2"
url: https://sourceware.org/pub/bzip2/bzip2-{version}.tar.gz
releases:
  1.0.8: ab5a03176ee106d3f0fa90e381da478ddae405918153cca248e682cd0c4a2269
aliases: [bz2, libbz2]
targets:
  bzip2:
    includes: [.]
    sources: [blocksort.c, bzlib.c, compress.c, crctable.c, decompress.c, huffman.c, randtable.c]
    private: {defines: [_FILE_OFFSET_BITS=64]}
systemPackages: {apt: [libbz2-dev]}
tried: {cmake: [1.0.8], bazel: [1.0.8], windows: [1.0.8]}
