debian: libzstd
headers: zstd.h
code: char packed[100];
check: '!ZSTD_isError(ZSTD_compress(packed, sizeof packed, "a", 1, 1))'
