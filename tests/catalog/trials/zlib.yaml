version: {trixie: 1.3.1}
headers: zlib.h
check: crc32(0, (const Bytef*)"a", 1) == 0xe8b7be43
