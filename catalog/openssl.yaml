description: TLS and cryptography
cpe: "cpe:2.3:a:openssl:openssl"
git: https://github.com/openssl/openssl
# This series has long-term support.
version: "~3.5"
aliases: [libssl, libcrypto]
autotools:
  options: [--libdir=lib, --openssldir=/etc/ssl, no-shared, no-module, no-tests]
  install: install_sw
# These are OpenSSL's usual folders for plug-ins. Those under stax's install prefix would not exist.
make: {options: [ENGINESDIR=/usr/local/lib/engines-3, MODULESDIR=/usr/local/lib/ossl-modules]}
# Its script would take the machine that it runs on for the target.
byPlatform:
  windows/amd64: {autotools: {options: [mingw64]}}
  windows/386: {autotools: {options: [mingw]}}
versions:
  ">=3.2": {autotools: {options: [no-apps, no-docs]}}
features:
  shared:
    description: Shared libraries
    linkage: shared
    autotools: {options: [enable-shared]}
  tools:
    description: The openssl program
    versions:
      ">=3.2": {autotools: {options: [enable-apps]}}
systemPackages: {apt: [libssl-dev]}
tried: {cmake: [3.5.9], bazel: [3.5.9], windows: [3.5.9]}
