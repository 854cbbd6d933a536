description: Reads and writes the binary format CBOR
git: https://github.com/PJK/libcbor
aliases: [cbor]
# A Debug build would otherwise need the sanitizers' runtimes.
cmake: {options: {SANITIZE: OFF}}
systemPackages: {apt: [libcbor-dev]}
tried: {cmake: [0.10.2], bazel: [0.10.2], windows: [0.10.2]}
