description: Transfers data over HTTP, FTP and other protocols
cpe: "cpe:2.3:a:haxx:libcurl"
git: https://github.com/curl/curl
aliases: [libcurl]
needs: [openssl, zlib]
cmake:
  options: {BUILD_CURL_EXE: OFF, CURL_USE_OPENSSL: ON, CURL_USE_LIBPSL: OFF, CURL_DISABLE_LDAP: ON}
# There it trusts the system's certificates.
byPlatform:
  windows: {cmake: {options: {CURL_USE_OPENSSL: OFF, CURL_USE_SCHANNEL: ON}}}
features:
  brotli: {needs: [brotli], cmake: {options: {CURL_BROTLI: ON}}}
  zstd: {needs: [zstd], cmake: {options: {CURL_ZSTD: ON}}}
  http2: {needs: [nghttp2], cmake: {options: {USE_NGHTTP2: ON}}}
  ssh: {description: SCP and SFTP, needs: [libssh2], cmake: {options: {CURL_USE_LIBSSH2: ON}}}
  psl:
    description: Refuses cookies for public suffixes
    needs: [libpsl]
    cmake: {options: {CURL_USE_LIBPSL: ON}}
  tools:
    description: The curl program
    cmake: {options: {BUILD_CURL_EXE: ON}}
systemPackages: {apt: [libcurl4-openssl-dev]}
tried: {cmake: [8.14.1], bazel: [8.14.1], windows: [8.14.1]}
