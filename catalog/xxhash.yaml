description: Fast hash functions that are not cryptographic
git: https://github.com/Cyan4973/xxHash
aliases: [libxxhash]
cmake: {options: {XXHASH_BUILD_XXHSUM: OFF}}
features:
  tools:
    description: The xxhsum program
    cmake: {options: {XXHASH_BUILD_XXHSUM: ON}}
systemPackages: {apt: [libxxhash-dev]}
tried: {cmake: [0.8.3], bazel: [0.8.3], windows: [0.8.3]}
