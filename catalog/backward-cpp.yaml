description: Prints stack traces, also when a program crashes
git: https://github.com/bombela/backward-cpp
aliases: [backward]
systemPackages: {apt: [libbackward-cpp-dev]}
tried: {cmake: [1.6], bazel: [1.6]}
