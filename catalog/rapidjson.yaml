description: Reads and writes JSON, as a tree or as a stream of events
git: https://github.com/Tencent/rapidjson
# The last release is from 2016, and new compilers refuse it.
rev: master
cpe: "cpe:2.3:a:tencent:rapidjson"
systemPackages: {apt: [rapidjson-dev]}
tried: {cmake: [1.1.0], bazel: [1.1.0], windows: [1.1.0]}
