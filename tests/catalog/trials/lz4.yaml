headers: lz4.h lz4frame.h
code: char packed[100];
check: LZ4_compress_default("a", packed, 1, sizeof packed) > 0 && LZ4F_getVersion() == LZ4F_VERSION
