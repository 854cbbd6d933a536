debian: {trixie: rust-blake3}
tag: "{version}"
headers: blake3.h
code: blake3_hasher hasher; uint8_t digest[BLAKE3_OUT_LEN];
check: blake3_hasher_init(&hasher), blake3_hasher_finalize(&hasher, digest, sizeof digest), digest[0] == 0xaf
