description: Reads, writes and changes zip archives
cpe: "cpe:2.3:a:libzip:libzip"
git: https://github.com/nih-at/libzip
needs: [zlib]
cmake: {options: {BUILD_TOOLS: OFF, BUILD_REGRESS: OFF}}
features:
  bzip2: {needs: [bzip2]}
  xz: {needs: [xz]}
  zstd: {needs: [zstd]}
  openssl: {description: AES encryption, needs: [openssl]}
  tools:
    description: The programs zipcmp, zipmerge and ziptool
    cmake: {options: {BUILD_TOOLS: ON}}
systemPackages: {apt: [libzip-dev]}
tried: {cmake: [1.11.3], bazel: [1.11.3]}
