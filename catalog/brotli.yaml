description: Compresses data in the Brotli format
cpe: "cpe:2.3:a:google:brotli"
git: https://github.com/google/brotli
aliases: [libbrotlienc, libbrotlidec, libbrotlicommon, unofficial-brotli]
bazel: {from: cmake}
systemPackages: {apt: [libbrotli-dev]}
tried: {cmake: [1.1.0], bazel: [1.1.0], windows: [1.1.0]}
