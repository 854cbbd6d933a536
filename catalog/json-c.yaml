description: Reads and writes JSON as reference-counted C objects
git: https://github.com/json-c/json-c
cpe: "cpe:2.3:a:json-c:json-c"
systemPackages: {apt: [libjson-c-dev]}
tried: {cmake: [0.16-20220414, 0.18-20240915], bazel: [0.18-20240915], windows: [0.18-20240915]}
