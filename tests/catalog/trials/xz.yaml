debian: xz-utils
headers: lzma.h
code: uint8_t text[] = "a", packed[200]; size_t size = 0;
check: lzma_easy_buffer_encode(1, LZMA_CHECK_CRC32, nullptr, text, 1, packed, &size, sizeof packed) == LZMA_OK
