description: Binds C++ functions and classes to Lua
git: https://github.com/ThePhD/sol2
# It refuses Lua 5.5.
needs: [lua@5.4]
# Its CMake files download a Lua of their own when they are the top-level project.
targets:
  sol2: {includes: [include], std: 17}
