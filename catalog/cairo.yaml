description: Draws 2D vector graphics to images, PDF and SVG
git: https://gitlab.freedesktop.org/cairo/cairo
# An odd minor version is a development snapshot.
version: "~1.18"
aliases: [cairo-ft, cairo-fc, cairo-pdf, cairo-png, cairo-ps, cairo-svg]
cpe: "cpe:2.3:a:cairographics:cairo"
needs: [fontconfig, freetype, libpng, pixman, zlib]
features:
  gobject: {needs: [glib], meson: {options: {glib: enabled}}}
  x11: {needs: [libx11, libxext, libxrender], meson: {options: {xlib: enabled}}}
systemPackages: {apt: [libcairo2-dev]}
tried: {cmake: [1.18.4]}
