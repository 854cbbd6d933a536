description: Encodes and decodes speech and music in the Opus format
git: https://github.com/xiph/opus
aliases: [libopus]
tried: {cmake: [1.5.2], bazel: [1.5.2]}
