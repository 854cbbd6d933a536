description: The Unicode algorithm for bidirectional text
git: https://github.com/fribidi/fribidi
cpe: "cpe:2.3:a:gnu:fribidi"
systemPackages: {apt: [libfribidi-dev]}
tried: {cmake: [1.0.8, 1.0.16], bazel: [1.0.16], windows: [1.0.16]}
