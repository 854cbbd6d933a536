description: Google's strings, containers, time and other basics for C++
git: https://github.com/abseil/abseil-cpp
aliases: [absl, abseil-cpp]
systemPackages: {apt: [libabsl-dev]}
tried: {cmake: [20240722.0], bazel: [20240722.0]}
