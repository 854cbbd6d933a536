debian: {trixie: c-ares}
headers: ares.h
check: ares_library_init(ARES_LIB_INIT_ALL) == 0
