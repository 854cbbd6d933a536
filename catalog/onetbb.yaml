description: Parallel algorithms, concurrent containers and a task scheduler
git: https://github.com/uxlfoundation/oneTBB
aliases: [tbb]
# Its authors do not support a static library, since a process should have only one scheduler.
linkage: shared
cmake: {options: {TBB_STRICT: OFF}}
systemPackages: {apt: [libtbb-dev]}
tried: {cmake: [2022.1.0], bazel: [2022.1.0]}
