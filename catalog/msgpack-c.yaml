description: Reads and writes the binary format MessagePack in C
git: https://github.com/msgpack/msgpack-c
tagPrefix: c-
aliases: [msgpackc]
systemPackages: {apt: [libmsgpack-dev]}
tried: {cmake: [4.0.0, 6.0.1], bazel: [6.0.1], windows: [6.0.1]}
