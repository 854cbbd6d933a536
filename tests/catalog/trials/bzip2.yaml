headers: bzlib.h
code: char text[] = "a", packed[100]; unsigned size = sizeof packed;
check: BZ2_bzBuffToBuffCompress(packed, &size, text, 1, 1, 0, 0) == BZ_OK
