description: Compresses data in the deflate, zlib and gzip formats
cpe: "cpe:2.3:a:zlib:zlib"
git: https://github.com/madler/zlib
aliases: [libz]
bazel: {from: cmake}
systemPackages: {apt: [zlib1g-dev]}
tried: {cmake: [1.3.1], bazel: [1.3.1], windows: [1.3.1]}
