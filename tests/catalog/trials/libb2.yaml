headers: blake2.h
code: uint8_t digest[64];
check: blake2b(digest, "", nullptr, sizeof digest, 0, 0) == 0 && digest[0] == 0x78
