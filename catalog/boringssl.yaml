description: TLS and cryptography, forked from OpenSSL by Google
cpe: "cpe:2.3:a:google:boringssl"
git: https://github.com/google/boringssl
bazel: {from: cmake}
