description: Asynchronous input and output through Linux's io_uring
git: https://github.com/axboe/liburing
aliases: [uring]
platforms: [linux]
make: {targets: [library]}
systemPackages: {apt: [liburing-dev]}
tried: {cmake: [2.9], bazel: [2.9]}
