description: A framework for tests and mocks in C
git: https://gitlab.com/cmocka/cmocka
systemPackages: {apt: [libcmocka-dev]}
tried: {cmake: [1.1.5, 1.1.7], bazel: [1.1.7], windows: [1.1.7]}
