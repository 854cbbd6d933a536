description: A fast JSON reader and writer in C
cpe: "cpe:2.3:a:ibireme:yyjson"
git: https://github.com/ibireme/yyjson
tried: {cmake: [0.10.0], bazel: [0.10.0], windows: [0.10.0]}
