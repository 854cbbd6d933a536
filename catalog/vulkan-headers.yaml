description: The C and C++ headers of the Vulkan API
git: https://github.com/KhronosGroup/Vulkan-Headers
aliases: [VulkanHeaders]
tried: {bazel: [1.4.309]}
