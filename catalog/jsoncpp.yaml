description: Reads and writes JSON in C++, and keeps its comments
cpe: "cpe:2.3:a:jsoncpp_project:jsoncpp"
git: https://github.com/open-source-parsers/jsoncpp
systemPackages: {apt: [libjsoncpp-dev]}
tried: {cmake: [1.9.5, 1.9.6], bazel: [1.9.6]}
