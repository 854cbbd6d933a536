description: Google's framework for tests and mocks in C++
git: https://github.com/google/googletest
aliases: [gtest, gmock, gtest_main, gmock_main]
systemPackages: {apt: [libgmock-dev, libgtest-dev]}
tried: {cmake: [1.16.0], bazel: [1.16.0], windows: [1.16.0]}
