description: An HTTP server and client in one C++ header
cpe: "cpe:2.3:a:yhirose:cpp-httplib"
git: https://github.com/yhirose/cpp-httplib
aliases: [httplib]
features:
  openssl: {description: HTTPS, needs: [openssl], cmake: {options: {HTTPLIB_REQUIRE_OPENSSL: ON}}}
  zlib: {needs: [zlib], cmake: {options: {HTTPLIB_REQUIRE_ZLIB: ON}}}
  brotli: {needs: [brotli], cmake: {options: {HTTPLIB_REQUIRE_BROTLI: ON}}}
systemPackages: {apt: [libcpp-httplib-dev]}
tried: {cmake: [0.18.7], bazel: [0.18.7], windows: [0.18.7]}
