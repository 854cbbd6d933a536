description: An ordered store of keys and values on disk
git: https://github.com/google/leveldb
needs: [snappy]
systemPackages: {apt: [libleveldb-dev]}
tried: {cmake: [1.23], bazel: [1.23]}
