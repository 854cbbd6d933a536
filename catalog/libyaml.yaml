description: Reads and writes YAML in C
git: https://github.com/yaml/libyaml
aliases: [yaml, yaml-0.1]
cpe: "cpe:2.3:a:pyyaml:libyaml"
systemPackages: {apt: [libyaml-dev]}
tried: {cmake: [0.2.5], bazel: [0.2.5], windows: [0.2.5]}
