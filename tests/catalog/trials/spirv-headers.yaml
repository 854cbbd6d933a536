debian: {trixie: spirv-headers}
version: {trixie: 1.4.309.0}
tag: vulkan-sdk-{version}
headers: spirv/unified1/spirv.hpp
check: "spv::MagicNumber == 0x07230203"
