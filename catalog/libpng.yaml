description: Reads and writes PNG images
git: https://github.com/pnggroup/libpng
aliases: [png, libpng16]
cpe: "cpe:2.3:a:libpng:libpng"
needs: [zlib]
systemPackages: {apt: [libpng-dev]}
tried: {cmake: [1.6.39, 1.6.48], bazel: [1.6.48], windows: [1.6.48]}
