# Real projects, by their source package in Debian 13.
#
# rows:      the rows whose libraries are served, with what those need. A library that is not here cannot be fetched.
# stand_ins: where the project pins a version that Debian lacks. The version in `release` is served at that `tag` or `url`.
# flags:     for `stax configure`. They turn tests on, or turn off what the project would take from the machine if it could.
# ctest:     arguments that choose among its tests.
# fails:     why the two commands are not enough.
ccache:
  rows: [blake3, cpp-httplib, doctest, fmt, hiredis, tl-expected, xxhash, zstd]
  flags: [-DCMAKE_BUILD_TYPE=None, -DENABLE_DOCUMENTATION=OFF]
  ctest: [--tests-regex, "unittest|test.base$|test.direct$|test.remote_file$"]
cppzmq:
  rows: [libzmq, catch2]
  stand_ins: {catch2: {release: bookworm, tag: v2.13.9}}
libcbor:
  rows: [cmocka]
  flags: [-DWITH_TESTS=ON, -DWITH_EXAMPLES=OFF, -DSANITIZE=OFF]
libsndfile:
  rows: [libvorbis, flac, opus]
  flags: [-DCMAKE_DISABLE_FIND_PACKAGE_ALSA=ON]
libspng:
  rows: [zlib]
libvorbis:
  rows: [libogg]
libzip:
  rows: [bzip2, xz, zlib, zstd]
  flags: [-DENABLE_GNUTLS=OFF, -DENABLE_MBEDTLS=OFF, -DENABLE_OPENSSL=OFF, -DBUILD_DOC=OFF]
ninja-build:
  rows: [googletest]
  stand_ins: {googletest: {release: bookworm, url: "https://github.com/google/googletest/archive/release-1.10.0.tar.gz"}}
  flags: [-DCMAKE_BUILD_TYPE=None]
tl-expected:
  rows: [catch2]
  stand_ins: {catch2: {release: bookworm, url: "https://github.com/catchorg/Catch2/archive/v2.13.10.zip"}}
uriparser:
  rows: [googletest]
  flags: [-DURIPARSER_BUILD_DOCS=OFF]
woff2:
  rows: [brotli]
  fails: its search for Brotli is not marked as required, so the import only lists it
