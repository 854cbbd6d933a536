description: Compresses data in the xz and LZMA formats
cpe: "cpe:2.3:a:tukaani:xz"
git: https://github.com/tukaani-project/xz
aliases: [liblzma, lzma, xz_utils, xz-utils]
versions:
  ">=5.8":
    cmake:
      options: {XZ_NLS: OFF, XZ_TOOL_XZ: OFF, XZ_TOOL_XZDEC: OFF, XZ_TOOL_LZMADEC: OFF, XZ_TOOL_LZMAINFO: OFF}
features:
  tools:
    description: The xz program
    versions:
      ">=5.8": {cmake: {options: {XZ_TOOL_XZ: ON}}}
systemPackages: {apt: [liblzma-dev]}
tried: {cmake: [5.8.1], bazel: [5.8.1], windows: [5.8.1]}
