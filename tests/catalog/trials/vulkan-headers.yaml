debian: {trixie: vulkan-loader}
version: {trixie: 1.4.309}
folder: vulkan-headers
headers: vulkan/vulkan.h
check: "VK_API_VERSION_MAJOR(VK_HEADER_VERSION_COMPLETE) == 1"
