description: Google's framework for timing small pieces of C++
git: https://github.com/google/benchmark
aliases: [google-benchmark, googlebenchmark]
bazel: {from: cmake}
systemPackages: {apt: [libbenchmark-dev]}
tried: {cmake: [1.9.1], bazel: [1.9.1]}
