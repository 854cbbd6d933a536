description: Reads and writes WebP images
git: https://github.com/webmproject/libwebp
aliases: [webp, libwebpdecoder, libwebpdemux, libwebpmux, libsharpyuv]
cpe: "cpe:2.3:a:webmproject:libwebp"
cmake:
  options:
    WEBP_BUILD_ANIM_UTILS: OFF
    WEBP_BUILD_CWEBP: OFF
    WEBP_BUILD_DWEBP: OFF
    WEBP_BUILD_EXTRAS: OFF
    WEBP_BUILD_GIF2WEBP: OFF
    WEBP_BUILD_IMG2WEBP: OFF
    WEBP_BUILD_VWEBP: OFF
    WEBP_BUILD_WEBPINFO: OFF
    WEBP_BUILD_WEBPMUX: OFF
systemPackages: {apt: [libwebp-dev]}
tried: {cmake: [1.5.0], bazel: [1.5.0]}
