description: A small JSON parser and printer in C
git: https://github.com/DaveGamble/cJSON
aliases: [libcjson]
features:
  utils:
    description: JSON Pointer, Patch and Merge Patch
    cmake: {options: {ENABLE_CJSON_UTILS: ON}}
cpe: "cpe:2.3:a:davegamble:cjson"
systemPackages: {apt: [libcjson-dev]}
tried: {cmake: [1.7.15, 1.7.18], bazel: [1.7.18], windows: [1.7.18]}
