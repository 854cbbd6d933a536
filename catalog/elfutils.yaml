description: Reads and writes ELF files and their DWARF debugging data
cpe: "cpe:2.3:a:elfutils_project:elfutils"
url: https://sourceware.org/elfutils/ftp/{version}/elfutils-{version}.tar.bz2
releases:
  "0.196": fd5cc6b77ad6773cac93cb3f415f9318ac3b3455eecf801f6b4a742c4f6c7209
  "0.192": 616099beae24aba11f9b63d86ca6cc8d566d968b802391334c91df54eab416b4
aliases: [libelf, libdw]
platforms: [linux]
needs: [zlib]
autotools: {options: [--disable-debuginfod, --disable-libdebuginfod, --disable-demangler, --disable-nls]}
features:
  bzip2: {needs: [bzip2], autotools: {options: [--with-bzlib]}}
  xz: {needs: [xz], autotools: {options: [--with-lzma]}}
  zstd: {needs: [zstd], autotools: {options: [--with-zstd]}}
systemPackages: {apt: [libelf-dev, libdw-dev]}
