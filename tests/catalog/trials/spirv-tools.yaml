debian: {trixie: spirv-tools}
version: {trixie: 1.4.309.0}
tag: vulkan-sdk-{version}
headers: spirv-tools/libspirv.h
check: "spvContextCreate(SPV_ENV_VULKAN_1_0) != 0"
