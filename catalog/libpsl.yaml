description: Looks domain names up in the Public Suffix List
url: https://github.com/rockdaboot/libpsl/releases/download/{version}/libpsl-{version}.tar.gz
releases:
  0.23.3: 93941f85a1e7bd593fa94f299233cb5dfc91cd144fd9a78a6ceb75001c5b03be
aliases: [psl]
systemPackages: {apt: [libpsl-dev]}
