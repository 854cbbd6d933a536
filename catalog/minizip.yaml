description: Reads and writes zip archives, from zlib's contributed code
url: https://github.com/madler/zlib/releases/download/v{version}/zlib-{version}.tar.gz
releases:
  1.3.2: bb329a0a2cd0274d05519d61c667c062e06990d72e125ee2dfa8de64f0119d16
  1.3.1: 9a93b2b7dfdac77ceba5a558a580e74667dd6fede4585b91eefb60f03b72df23
subdir: contrib
aliases: [unofficial-minizip]
needs: [zlib]
targets:
  minizip:
    # Programs include either <minizip/zip.h> or <zip.h>.
    includes: [., minizip]
    sources: [minizip/ioapi.c, minizip/mztools.c, minizip/unzip.c, minizip/zip.c]
    aliases: [MINIZIP::minizip]
systemPackages: {apt: [libminizip-dev]}
tried: {cmake: [1.3.1], bazel: [1.3.1], windows: [1.3.1]}
