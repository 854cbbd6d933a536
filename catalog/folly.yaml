description: Meta's containers, futures, I/O and other basics for C++
git: https://github.com/facebook/folly
needs:
  - boost[context,filesystem,program_options,regex,thread]
  - double-conversion
  - fast-float
  - fmt
  - gflags
  - glog
  - libevent
  - openssl
  - zlib
cmake: {options: {BOOST_LINK_STATIC: ON}}
bazel: {from: cmake}
features:
  lz4: {needs: [lz4]}
  snappy: {needs: [snappy]}
  zstd: {needs: [zstd]}
cpe: "cpe:2.3:a:facebook:folly"
