description: Reads and writes High-Throughput JPEG 2000 images
git: https://github.com/aous72/OpenJPH
cmake: {options: {OJPH_BUILD_EXECUTABLES: OFF, OJPH_ENABLE_TIFF_SUPPORT: OFF}}
systemPackages: {apt: [libopenjph-dev]}
tried: {cmake: [0.21.2], bazel: [0.21.2]}
