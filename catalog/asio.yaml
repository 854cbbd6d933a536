description: Asynchronous networking and timers for C++, without Boost
git: https://github.com/chriskohlhoff/asio
targets:
  asio: {includes: [include], link: [pthread]}
versions:
  "<1.38": {subdir: asio}
systemPackages: {apt: [libasio-dev]}
tried: {cmake: [1.30.2], bazel: [1.30.2]}
