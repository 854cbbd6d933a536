description: Reads 3D models in the Wavefront OBJ format
cpe: "cpe:2.3:a:tinyobjloader_project:tinyobjloader"
git: https://github.com/tinyobjloader/tinyobjloader
# Version 2 has only release candidates, and version 1 lacks the interface that the manual describes.
rev: v2.0.0rc13
systemPackages: {apt: [libtinyobjloader-dev]}
tried: {cmake: [2.0.0rc13], bazel: [2.0.0rc13], windows: [2.0.0rc13]}
