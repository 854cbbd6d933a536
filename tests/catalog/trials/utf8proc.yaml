headers: utf8proc.h
check: utf8proc_toupper(0xe9) == 0xc9
