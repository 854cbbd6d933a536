description: Reads and writes YAML in C++
git: https://github.com/jbeder/yaml-cpp
cpe: "cpe:2.3:a:yaml-cpp_project:yaml-cpp"
systemPackages: {apt: [libyaml-cpp-dev]}
tried: {cmake: [0.8.0], bazel: [0.8.0]}
