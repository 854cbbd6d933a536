description: Reads and writes the binary format MessagePack in C++
git: https://github.com/msgpack/msgpack-c
tagPrefix: cpp-
aliases: [msgpack, msgpackc-cxx]
cmake: {options: {MSGPACK_USE_BOOST: OFF}}
features:
  boost:
    description: Adaptors for Boost's types
    needs: [boost]
    cmake: {options: {MSGPACK_USE_BOOST: ON}}
