description: Assembles, validates and optimises SPIR-V shaders
git: https://github.com/KhronosGroup/SPIRV-Tools
# It builds only with the headers of its own time, and these tags match theirs.
tagPrefix: vulkan-sdk-
aliases: [SPIRV-Tools-opt, SPIRV-Tools-link]
needs: [spirv-headers]
system: {binaries: [python3]}
cmake: {options: {SPIRV_SKIP_EXECUTABLES: ON, SPIRV_SKIP_TESTS: ON}}
bazel: {from: cmake}
features:
  tools: {cmake: {options: {SPIRV_SKIP_EXECUTABLES: OFF}}}
systemPackages: {apt: [spirv-tools]}
