description: Transforms XML with XSLT 1.0 style sheets
git: https://gitlab.gnome.org/GNOME/libxslt
# Some tags are named after CVEs, and look like higher versions.
version: "^1"
aliases: [xslt, libexslt]
needs: [libxml2]
cmake: {options: {LIBXSLT_WITH_PYTHON: OFF}}
cpe: "cpe:2.3:a:xmlsoft:libxslt"
systemPackages: {apt: [libxslt1-dev]}
tried: {cmake: [1.1.35], bazel: [1.1.35]}
