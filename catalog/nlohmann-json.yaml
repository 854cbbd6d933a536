description: Reads and writes JSON as if it were a C++ container
git: https://github.com/nlohmann/json
aliases: [nlohmann_json]
tried: {cmake: [3.11.2, 3.11.3], bazel: [3.11.3]}
