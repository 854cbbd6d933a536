description: Reads and writes JPEG images, with SIMD
git: https://github.com/libjpeg-turbo/libjpeg-turbo
aliases: [jpeg, libjpeg, turbojpeg, libturbojpeg]
cpe: "cpe:2.3:a:libjpeg-turbo:libjpeg-turbo"
build: cached
# On x86, the SIMD code is left out unless there is an assembler for it.
system: {optional: {binaries: [nasm]}}
systemPackages: {apt: [libjpeg-dev]}
tried: {cmake: [2.1.5], bazel: [2.1.5], windows: [2.1.5]}
