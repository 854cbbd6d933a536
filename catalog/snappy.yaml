description: Compresses data very quickly in the Snappy format
cpe: "cpe:2.3:a:google:snappy"
git: https://github.com/google/snappy
bazel: {from: cmake}
systemPackages: {apt: [libsnappy-dev]}
tried: {cmake: [1.2.2], bazel: [1.2.2], windows: [1.2.2]}
