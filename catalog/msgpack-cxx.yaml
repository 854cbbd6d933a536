description: Reads and writes the binary format MessagePack in C++
url: https://github.com/msgpack/msgpack-c/releases/download/cpp-{version}/msgpack-cxx-{version}.tar.gz
releases:
  9.0.0: 303d3a7321aee65eb9450db8a6c973954e00af34b88ba0c0aca236bc50bfb8a9
  7.0.0: 7504b7af7e7b9002ce529d4f941e1b7fb1fb435768780ce7da4abaac79bb156f
aliases: [msgpack, msgpackc-cxx]
cmake: {options: {MSGPACK_USE_BOOST: OFF}}
features:
  boost:
    description: Adaptors for Boost's types
    needs: [boost]
    cmake: {options: {MSGPACK_USE_BOOST: ON}}
systemPackages: {apt: [libmsgpack-cxx-dev]}
tried: {cmake: [7.0.0], bazel: [7.0.0]}
