description: One C++ interface to the vector instructions of many processors
git: https://github.com/xtensor-stack/xsimd
systemPackages: {apt: [libxsimd-dev]}
tried: {cmake: [13.2.0], bazel: [13.2.0], windows: [13.2.0]}
