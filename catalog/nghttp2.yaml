description: The HTTP/2 protocol and its header compression
cpe: "cpe:2.3:a:nghttp2:nghttp2"
git: https://github.com/nghttp2/nghttp2
aliases: [libnghttp2]
cmake: {options: {ENABLE_LIB_ONLY: ON}}
versions:
  ">=1.60": {cmake: {options: {BUILD_STATIC_LIBS: ON}}}
  "<1.60": {cmake: {options: {ENABLE_STATIC_LIB: ON}}}
systemPackages: {apt: [libnghttp2-dev]}
tried: {cmake: [1.64.0], bazel: [1.64.0]}
