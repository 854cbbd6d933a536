description: The BLAKE2 cryptographic hash functions
url: https://github.com/BLAKE2/libb2/releases/download/v{version}/libb2-{version}.tar.gz
releases:
  0.98.1: 53626fddce753c454a3fea581cbbc7fe9bbcf0bc70416d48fdbbf5d87ef6c72e
# By default, it runs only on processors like the one that compiled it.
autotools: {options: [--disable-native, --disable-openmp]}
systemPackages: {apt: [libb2-dev]}
tried: {cmake: [0.98.1], bazel: [0.98.1], windows: [0.98.1]}
