description: A lock-free queue for many producers and consumers
git: https://github.com/cameron314/concurrentqueue
systemPackages: {apt: [libconcurrentqueue-dev]}
tried: {cmake: [1.0.4], bazel: [1.0.4], windows: [1.0.4]}
