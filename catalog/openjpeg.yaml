description: Reads and writes JPEG 2000 images
git: https://github.com/uclouvain/openjpeg
aliases: [openjp2, libopenjp2]
cpe: "cpe:2.3:a:uclouvain:openjpeg"
cmake: {options: {BUILD_CODEC: OFF}}
systemPackages: {apt: [libopenjp2-7-dev]}
tried: {cmake: [2.5.0, 2.5.3], bazel: [2.5.3]}
