description: Asynchronous networking and timers for C++, without Boost
git: https://github.com/chriskohlhoff/asio
targets:
  asio: {includes: [include]}
byPlatform:
  "!windows": {targets: {asio: {link: [pthread]}}}
  windows: {targets: {asio: {link: [ws2_32, mswsock]}}}
versions:
  "<1.38": {subdir: asio}
systemPackages: {apt: [libasio-dev]}
tried: {cmake: [1.30.2], bazel: [1.30.2], windows: [1.30.2]}
