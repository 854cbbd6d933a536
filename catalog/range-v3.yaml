description: Ranges, views and actions for C++14 and later
git: https://github.com/ericniebler/range-v3
systemPackages: {apt: [librange-v3-dev]}
tried: {cmake: [0.12.0], bazel: [0.12.0]}
