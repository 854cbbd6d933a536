description: Parses JSON with vector instructions
git: https://github.com/simdjson/simdjson
systemPackages: {apt: [libsimdjson-dev]}
tried: {cmake: [3.0.1, 3.12.3], bazel: [3.12.3]}
