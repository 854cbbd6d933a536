description: A transactional store of keys and values in a memory-mapped file
git: https://github.com/LMDB/lmdb
subdir: libraries/liblmdb
aliases: [liblmdb, unofficial-lmdb]
targets:
  lmdb: {includes: [.], sources: [mdb.c, midl.c]}
byPlatform:
  "!windows": {targets: {lmdb: {link: [pthread]}}}
  windows: {targets: {lmdb: {link: [advapi32]}}}
versions:
  ">=1":
    targets: {lmdb: {sources: [module.c]}}
    byPlatform: {"!windows": {targets: {lmdb: {link: [dl]}}}}
systemPackages: {apt: [liblmdb-dev]}
tried: {cmake: [0.9.31], bazel: [0.9.31], windows: [0.9.31]}
