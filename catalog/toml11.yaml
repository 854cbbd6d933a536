description: Reads and writes TOML in C++11 and later
git: https://github.com/ToruNiina/toml11
systemPackages: {apt: [libtoml11-dev]}
tried: {cmake: [4.4.0], bazel: [4.4.0]}
