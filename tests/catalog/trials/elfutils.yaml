debian: {trixie: elfutils}
headers: libelf.h elfutils/libdw.h
check: elf_version(EV_CURRENT) == EV_CURRENT && !dwarf_begin(-1, DWARF_C_READ)
