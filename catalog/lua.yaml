description: The scripting language Lua, as a library to embed
url: https://www.lua.org/ftp/lua-{version}.tar.gz
releases:
  5.5.1: 1c4b4068d67061f2a2231ad2b5422e77acea1487ea9890f6320af614f4373dce
  5.4.9: 2335b6c582a52654f94612bf10d2f4672805d05329aa6568b1d8cd9e5c6fb8e6
  5.4.8: 4f18ddae154e793e46eeab727c59ef1c0c0c2b744e7b94219710d76f530629ae
  5.4.7: 9fbf5e28ef86c69858f6d3d34eccc32e911c1a28b4120ff3e84aaa70cfbf1e30
  5.4.4: 164c7849653b80ae67bec4b7473b884bf5cc8d2dca05653475ec2ed27b9ebf61
aliases: [liblua]
targets:
  lua:
    includes: [src]
    sources: [src/*.c, "!src/lua.c", "!src/luac.c"]
byPlatform:
  "!windows": {targets: {lua: {link: [m, dl], private: {defines: [LUA_USE_POSIX, LUA_USE_DLOPEN]}}}}
versions:
  "~5.4": {targets: {lua: {defines: [LUA_COMPAT_5_3]}}}
cpe: "cpe:2.3:a:lua:lua"
systemPackages: {apt: [liblua5.4-dev]}
tried: {cmake: [5.4.4, 5.4.7], bazel: [5.4.7], windows: [5.4.7]}
