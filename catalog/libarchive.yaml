description: Reads and writes tar, zip, cpio and many other archives
cpe: "cpe:2.3:a:libarchive:libarchive"
git: https://github.com/libarchive/libarchive
needs: [zlib, bzip2, xz, zstd]
cmake: {options: {ENABLE_TAR: OFF, ENABLE_CPIO: OFF, ENABLE_CAT: OFF}}
versions:
  ">=3.7": {cmake: {options: {ENABLE_UNZIP: OFF}}}
features:
  lz4: {needs: [lz4]}
  openssl: {description: Encrypted zip archives and digests, needs: [openssl]}
  xar: {description: The xar format, needs: [expat, openssl]}
  tools:
    description: The programs bsdtar, bsdcpio and bsdcat
    cmake: {options: {ENABLE_TAR: ON, ENABLE_CPIO: ON, ENABLE_CAT: ON}}
systemPackages: {apt: [libarchive-dev]}
tried: {cmake: [3.7.4]}
