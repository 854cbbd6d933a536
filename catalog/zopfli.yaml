description: Compresses data slowly but tightly in the deflate, zlib and gzip formats
git: https://github.com/google/zopfli
aliases: [libzopfli]
systemPackages: {apt: [libzopfli-dev]}
tried: {cmake: [1.0.3], bazel: [1.0.3], windows: [1.0.3]}
