description: The predecessor of PCRE2, which is no longer maintained
cpe: "cpe:2.3:a:pcre:pcre"
url: https://downloads.sourceforge.net/project/pcre/pcre/{version}/pcre-{version}.tar.bz2
releases:
  "8.45": 4dae6fdcd2bb0bb6c37b5f97c33c2be954da743985369cddac3546e3218bffb8
  "8.39": b858099f82483031ee02092711689e7245586ada49e534a06e678b8ea9549e8b
aliases: [libpcre, libpcrecpp, libpcreposix]
cmake: {options: {PCRE_BUILD_PCREGREP: OFF, PCRE_SUPPORT_UTF: ON, PCRE_SUPPORT_UNICODE_PROPERTIES: ON}}
features:
  jit: {description: Compiles patterns to machine code, cmake: {options: {PCRE_SUPPORT_JIT: ON}}}
systemPackages: {apt: [libpcre3-dev]}
tried: {cmake: [8.39], bazel: [8.39]}
