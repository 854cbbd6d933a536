description: Regular expressions in Perl's syntax
cpe: "cpe:2.3:a:pcre:pcre2"
git: https://github.com/PCRE2Project/pcre2
aliases: [libpcre2, libpcre2-8, libpcre2-posix]
cmake: {options: {PCRE2_BUILD_PCRE2GREP: OFF}}
bazel: {from: cmake}
features:
  jit:
    description: Compiles patterns to machine code
    cmake: {options: {PCRE2_SUPPORT_JIT: ON}}
    versions:
      ">=10.45": {submodules: [deps/sljit]}
  utf16: {cmake: {options: {PCRE2_BUILD_PCRE2_16: ON}}}
  utf32: {cmake: {options: {PCRE2_BUILD_PCRE2_32: ON}}}
systemPackages: {apt: [libpcre2-dev]}
tried: {cmake: [10.42, 10.46], bazel: [10.46], windows: [10.46]}
