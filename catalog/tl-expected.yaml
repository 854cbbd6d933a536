description: A type like std::expected for C++11 and later
git: https://github.com/TartanLlama/expected
systemPackages: {apt: [libexpected-dev]}
tried: {cmake: [1.1.0], bazel: [1.1.0], windows: [1.1.0]}
