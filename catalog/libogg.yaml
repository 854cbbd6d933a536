description: Reads and writes the Ogg container format
git: https://github.com/xiph/ogg
aliases: [ogg]
systemPackages: {apt: [libogg-dev]}
tried: {cmake: [1.3.5], bazel: [1.3.5], windows: [1.3.5]}
