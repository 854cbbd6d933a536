description: Compresses data in the Zstandard format
cpe: "cpe:2.3:a:facebook:zstandard"
git: https://github.com/facebook/zstd
aliases: [libzstd, zstandard]
cmake: {options: {ZSTD_BUILD_PROGRAMS: OFF}}
features:
  tools:
    description: The zstd program
    cmake: {options: {ZSTD_BUILD_PROGRAMS: ON}}
systemPackages: {apt: [libzstd-dev]}
tried: {cmake: [1.5.7], bazel: [1.5.7], windows: [1.5.7]}
