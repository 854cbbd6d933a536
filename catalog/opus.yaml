description: Encodes and decodes speech and music in the Opus format
git: https://github.com/xiph/opus
aliases: [libopus]
systemPackages: {apt: [libopus-dev]}
tried: {cmake: [1.5.2], bazel: [1.5.2], windows: [1.5.2]}
