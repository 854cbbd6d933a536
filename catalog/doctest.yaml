description: A framework for tests in C++ that compiles quickly
git: https://github.com/doctest/doctest
systemPackages: {apt: [doctest-dev]}
tried: {cmake: [2.4.9, 2.4.11], bazel: [2.4.11], windows: [2.4.11]}
