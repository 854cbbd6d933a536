description: Binds C++ functions and classes to Lua
git: https://github.com/ThePhD/sol2
needs: [lua]
# Its CMake files download a Lua of their own when they are the top-level project.
targets:
  sol2: {includes: [include], std: 17}
