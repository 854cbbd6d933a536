headers: libdivide.h
check: 21 / libdivide::divider<int>(7) == 3
