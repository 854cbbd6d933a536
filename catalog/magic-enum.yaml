description: Gives the names and values of C++ enums without macros
git: https://github.com/Neargye/magic_enum
aliases: [magic_enum]
tried: {cmake: [0.9.7], bazel: [0.9.7], windows: [0.9.7]}
