description: Detects the processor's features, cores and caches
git: https://github.com/pytorch/cpuinfo
aliases: [libcpuinfo]
