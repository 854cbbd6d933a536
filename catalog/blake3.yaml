description: The BLAKE3 cryptographic hash function
git: https://github.com/BLAKE3-team/BLAKE3
subdir: c
aliases: [libblake3]
tried: {cmake: [1.8.1], bazel: [1.8.1], windows: [1.8.1]}
