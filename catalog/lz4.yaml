description: Compresses data very quickly in the LZ4 format
cpe: "cpe:2.3:a:lz4_project:lz4"
git: https://github.com/lz4/lz4
aliases: [liblz4]
cmake: {options: {LZ4_BUILD_CLI: OFF}}
features:
  tools:
    description: The lz4 program
    cmake: {options: {LZ4_BUILD_CLI: ON}}
systemPackages: {apt: [liblz4-dev]}
tried: {cmake: [1.10.0], bazel: [1.10.0], windows: [1.10.0]}
