headers: sodium.h
check: sodium_init() == 0
