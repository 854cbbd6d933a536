description: Detects the processor's features, cores and caches
git: https://github.com/pytorch/cpuinfo
rev: main
aliases: [libcpuinfo]
systemPackages: {apt: [libcpuinfo-dev]}
tried: {cmake: [2025.3.27], bazel: [2025.3.27]}
