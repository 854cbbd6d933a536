description: TLS and cryptography
cpe: "cpe:2.3:a:openssl:openssl"
git: https://github.com/openssl/openssl
# This series has long-term support.
version: "~3.5"
aliases: [libssl, libcrypto]
autotools:
  options: [--libdir=lib, --openssldir=/etc/ssl, no-shared, no-module, no-tests]
  install: install_sw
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
