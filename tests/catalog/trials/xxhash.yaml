headers: xxhash.h
check: XXH32("", 0, 0) == 0x02cc5d05
