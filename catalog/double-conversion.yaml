description: Converts between doubles and their shortest decimal text
git: https://github.com/google/double-conversion
aliases: [DoubleConversion]
systemPackages: {apt: [libdouble-conversion-dev]}
tried: {cmake: [3.2.1, 3.3.1], bazel: [3.3.1], windows: [3.3.1]}
