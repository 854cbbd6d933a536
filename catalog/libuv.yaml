description: An event loop with asynchronous sockets, files and processes
cpe: "cpe:2.3:a:libuv:libuv"
git: https://github.com/libuv/libuv
aliases: [uv, libuv-static]
systemPackages: {apt: [libuv1-dev]}
tried: {cmake: [1.50.0], bazel: [1.50.0], windows: [1.50.0]}
