description: Resolves DNS names without blocking
cpe: "cpe:2.3:a:c-ares:c-ares"
git: https://github.com/c-ares/c-ares
aliases: [cares, libcares]
cmake: {options: {CARES_STATIC: ON, CARES_BUILD_TOOLS: OFF}}
systemPackages: {apt: [libc-ares-dev]}
tried: {cmake: [1.34.9], bazel: [1.34.9], windows: [1.34.9]}
