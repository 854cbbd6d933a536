description: A small XML parser and printer in C++
cpe: "cpe:2.3:a:tinyxml2_project:tinyxml2"
git: https://github.com/leethomason/tinyxml2
systemPackages: {apt: [libtinyxml2-dev]}
tried: {cmake: [9.0.0, 11.0.0], bazel: [11.0.0], windows: [11.0.0]}
