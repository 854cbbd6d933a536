description: Encryption, signatures and password hashing with a simple interface
url: https://github.com/jedisct1/libsodium/releases/download/{version}-RELEASE/libsodium-{version}.tar.gz
releases:
  1.0.22: adbdd8f16149e81ac6078a03aca6fc03b592b89ef7b5ed83841c086191be3349
  1.0.18: ~
aliases: [sodium, unofficial-sodium]
systemPackages: {apt: [libsodium-dev]}
tried: {cmake: [1.0.18], bazel: [1.0.18]}
