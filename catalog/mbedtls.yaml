description: Compact TLS and cryptography
cpe: "cpe:2.3:a:arm:mbed_tls"
# A checkout lacks the generated sources. The 3.6 series has long-term support.
url: https://github.com/Mbed-TLS/mbedtls/releases/download/mbedtls-{version}/mbedtls-{version}.tar.bz2
releases:
  3.6.7: a7e8bcbec0e6f761b4af24f25677626b35f762f68eef79c08677a363212d11f6
  3.6.6: 8fb65fae8dcae5840f793c0a334860a411f884cc537ea290ce1c52bb64ca007a
aliases: [mbedcrypto, mbedx509]
cmake: {options: {ENABLE_PROGRAMS: OFF, MBEDTLS_FATAL_WARNINGS: OFF}}
systemPackages: {apt: [libmbedtls-dev]}
tried: {cmake: [3.6.6], bazel: [3.6.6], windows: [3.6.6]}
