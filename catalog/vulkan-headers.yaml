description: The C and C++ headers of the Vulkan API
git: https://github.com/KhronosGroup/Vulkan-Headers
aliases: [VulkanHeaders]
systemPackages: {apt: [libvulkan-dev]}
tried: {cmake: [1.4.309], bazel: [1.4.309]}
