description: Imports and exports 3D models in many formats
cpe: "cpe:2.3:a:assimp:assimp"
git: https://github.com/assimp/assimp
needs: [zlib]
cmake: {options: {ASSIMP_BUILD_ZLIB: OFF, ASSIMP_WARNINGS_AS_ERRORS: OFF}}
features:
  draco: {description: Meshes that are compressed with Draco, cmake: {options: {ASSIMP_BUILD_DRACO: ON}}}
  tools: {cmake: {options: {ASSIMP_BUILD_ASSIMP_TOOLS: ON}}}
systemPackages: {apt: [libassimp-dev]}
