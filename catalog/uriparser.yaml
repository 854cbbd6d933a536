description: Parses and resolves URIs
cpe: "cpe:2.3:a:uriparser_project:uriparser"
git: https://github.com/uriparser/uriparser
aliases: [liburiparser]
cmake: {options: {URIPARSER_BUILD_TOOLS: OFF}}
systemPackages: {apt: [liburiparser-dev]}
tried: {cmake: [0.9.8], bazel: [0.9.8], windows: [0.9.8]}
