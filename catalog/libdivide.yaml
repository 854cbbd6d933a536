description: Speeds up repeated division by the same integer
git: https://github.com/ridiculousfish/libdivide
systemPackages: {apt: [libdivide-dev]}
tried: {cmake: [3.0], bazel: [3.0], windows: [3.0]}
