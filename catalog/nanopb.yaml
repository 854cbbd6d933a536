description: The runtime of Protocol Buffers for small devices, in C
git: https://github.com/nanopb/nanopb
# Its CMake files require protoc and Python even for the runtime.
targets:
  nanopb:
    includes: [.]
    sources: [pb_common.c, pb_decode.c, pb_encode.c]
    aliases: [nanopb::protobuf-nanopb, nanopb::protobuf-nanopb-static]
cpe: "cpe:2.3:a:nanopb_project:nanopb"
systemPackages: {apt: [libnanopb-dev]}
tried: {cmake: [0.4.7, 0.4.9.1], bazel: [0.4.9.1]}
