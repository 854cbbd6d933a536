description: Reads and writes high-dynamic-range images in the EXR format
git: https://github.com/AcademySoftwareFoundation/openexr
cpe: "cpe:2.3:a:openexr:openexr"
needs: [imath]
cmake: {options: {OPENEXR_BUILD_TOOLS: OFF, OPENEXR_INSTALL_TOOLS: OFF}}
bazel: {from: cmake}
features:
  tools: {cmake: {options: {OPENEXR_BUILD_TOOLS: ON, OPENEXR_INSTALL_TOOLS: ON}}}
versions:
  "<3.2": {needs: [zlib]}
  ">=3.2": {needs: [libdeflate]}
  ">=3.4": {needs: [openjph]}
  ">=3.5": {needs: [zstd]}
systemPackages: {apt: [libopenexr-dev]}
tried: {cmake: [3.1.13]}
