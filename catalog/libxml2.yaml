description: Parses, validates and writes XML and HTML
git: https://gitlab.gnome.org/GNOME/libxml2
# Some tags are named after CVEs, and look like higher versions.
version: "^2"
aliases: [libxml-2.0, xml2]
cmake: {options: {LIBXML2_WITH_PYTHON: OFF, LIBXML2_WITH_ZLIB: OFF}}
# Windows has no iconv.
byPlatform:
  windows: {cmake: {options: {LIBXML2_WITH_ICONV: OFF}}}
features:
  zlib:
    description: Files that are compressed with gzip
    needs: [zlib]
    cmake: {options: {LIBXML2_WITH_ZLIB: ON}}
versions:
  "<2.15": {cmake: {options: {LIBXML2_WITH_LZMA: OFF}}}
cpe: "cpe:2.3:a:xmlsoft:libxml2"
systemPackages: {apt: [libxml2-dev]}
tried: {cmake: [2.9.14], bazel: [2.9.14], windows: [2.9.14]}
