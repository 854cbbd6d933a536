debian: {trixie: libdeflate}
headers: libdeflate.h
code: char packed[100];
check: libdeflate_zlib_compress(libdeflate_alloc_compressor(6), "a", 1, packed, sizeof packed) > 0
