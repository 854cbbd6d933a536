description: Reads and writes JSON as if it were a C++ container
cpe: "cpe:2.3:a:json-for-modern-cpp_project:json-for-modern-cpp"
git: https://github.com/nlohmann/json
aliases: [nlohmann_json]
systemPackages: {apt: [nlohmann-json3-dev]}
tried: {cmake: [3.11.2, 3.11.3], bazel: [3.11.3], windows: [3.11.3]}
