description: Parses decimal numbers into floats, quickly and exactly
git: https://github.com/fastfloat/fast_float
aliases: [fast_float, FastFloat]
systemPackages: {apt: [libfast-float-dev]}
tried: {cmake: [8.0.0], bazel: [8.0.0], windows: [8.0.0]}
