description: A lock-free queue for one producer and one consumer
git: https://github.com/cameron314/readerwriterqueue
systemPackages: {apt: [libreaderwriterqueue-dev]}
tried: {cmake: [1.0.6], bazel: [1.0.6], windows: [1.0.6]}
