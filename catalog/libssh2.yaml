description: A client for SSH, SCP and SFTP
cpe: "cpe:2.3:a:libssh2:libssh2"
git: https://github.com/libssh2/libssh2
needs: [openssl]
cmake: {options: {CRYPTO_BACKEND: OpenSSL}}
features:
  zlib: {needs: [zlib], cmake: {options: {ENABLE_ZLIB_COMPRESSION: ON}}}
systemPackages: {apt: [libssh2-1-dev]}
tried: {cmake: [1.11.1], bazel: [1.11.1]}
