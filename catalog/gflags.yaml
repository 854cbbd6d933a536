description: Command-line flags that any source file can define
git: https://github.com/gflags/gflags
systemPackages: {apt: [libgflags-dev]}
tried: {cmake: [2.2.2], bazel: [2.2.2]}
