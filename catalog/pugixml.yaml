description: Reads and writes XML in C++, with XPath
cpe: "cpe:2.3:a:pugixml_project:pugixml"
git: https://github.com/zeux/pugixml
systemPackages: {apt: [libpugixml-dev]}
tried: {cmake: [1.13, 1.14], bazel: [1.14], windows: [1.14]}
