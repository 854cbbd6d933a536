description: Protocol Buffers, with the compiler protoc
git: https://github.com/protocolbuffers/protobuf
aliases: [protobuf-lite, libprotobuf]
cmake: {options: {protobuf_WITH_ZLIB: OFF}}
bazel: {from: cmake}
features:
  zlib:
    description: Streams that are compressed with gzip
    needs: [zlib]
    cmake: {options: {protobuf_WITH_ZLIB: ON}}
# A release has several tags: 22.0 is also 3.22.0 and 4.22.0.
versions:
  ">=3.22 <16 || >=22": {needs: [abseil]}
  ">=3.22 <3.30 || >=4 <6 || >=22 <30": {cmake: {options: {protobuf_ABSL_PROVIDER: package}}}
cpe: "cpe:2.3:a:google:protobuf"
systemPackages: {apt: [libprotobuf-dev]}
tried: {cmake: [3.21.12]}
