description: A fast JSON reader and writer in C
git: https://github.com/ibireme/yyjson
tried: {cmake: [0.10.0], bazel: [0.10.0], windows: [0.10.0]}
