description: The headers and grammars of the SPIR-V shader format
git: https://github.com/KhronosGroup/SPIRV-Headers
tagPrefix: vulkan-sdk-
bazel: {from: cmake}
systemPackages: {apt: [spirv-headers]}
tried: {cmake: [1.4.309.0], bazel: [1.4.309.0], windows: [1.4.309.0]}
