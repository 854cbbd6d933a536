description: Shapes Unicode text into positioned glyphs
git: https://github.com/harfbuzz/harfbuzz
aliases: [harfbuzz-subset]
cpe: "cpe:2.3:a:harfbuzz_project:harfbuzz"
needs: [freetype]
cmake: {options: {HB_HAVE_FREETYPE: ON, HB_BUILD_SUBSET: OFF}}
features:
  subset: {description: Makes subsets of fonts, cmake: {options: {HB_BUILD_SUBSET: ON}}}
systemPackages: {apt: [libharfbuzz-dev]}
tried: {cmake: [10.2.0], bazel: [10.2.0]}
