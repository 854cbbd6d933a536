description: Loads fonts and renders their glyphs
git: https://gitlab.freedesktop.org/freetype/freetype
tagPrefix: VER-
aliases: [freetype2]
cpe: "cpe:2.3:a:freetype:freetype"
needs: [zlib]
# HarfBuzz uses FreeType, so only one of the two can link the other.
cmake: {options: {FT_DISABLE_HARFBUZZ: ON}}
features:
  png: {description: Colour bitmap glyphs, needs: [libpng]}
  brotli: {description: WOFF2 fonts, needs: [brotli]}
  bzip2: {description: PCF fonts that are compressed with bzip2, needs: [bzip2]}
systemPackages: {apt: [libfreetype-dev]}
tried: {cmake: [2.12.1, 2.13.3], bazel: [2.13.3], windows: [2.13.3]}
