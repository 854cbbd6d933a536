debian: {trixie: yaml-cpp}
tag: "{version}"
headers: yaml-cpp/yaml.h
check: YAML::Load("[1]").size() == 1
