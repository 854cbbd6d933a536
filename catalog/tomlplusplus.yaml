description: Reads and writes TOML in C++17
git: https://github.com/marzer/tomlplusplus
systemPackages: {apt: [libtomlplusplus-dev]}
tried: {cmake: [3.4.0], bazel: [3.4.0], windows: [3.4.0]}
