description: Reads, changes and writes JSON in C
git: https://github.com/akheron/jansson
cpe: "cpe:2.3:a:jansson_project:jansson"
systemPackages: {apt: [libjansson-dev]}
tried: {cmake: [2.14], bazel: [2.14], windows: [2.14]}
