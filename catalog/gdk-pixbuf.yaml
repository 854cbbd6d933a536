description: Loads and scales images for programs that use GLib
cpe: "cpe:2.3:a:gnome:gdk-pixbuf"
url: https://download.gnome.org/sources/gdk-pixbuf/{major}.{minor}/gdk-pixbuf-{version}.tar.xz
releases:
  2.44.8: 919f529512961a12e81cd4b4b466a48c3933469e7f9a310c6513cd4fb252ba3c
  2.42.12: ~
aliases: [gdk-pixbuf-2.0]
needs: [glib, libjpeg-turbo, libpng]
meson:
  options:
    # With the loaders built in, it needs no modules and no MIME database at run time.
    builtin_loaders: all
    gio_sniffing: false
    introspection: disabled
    man: false
features:
  tiff: {needs: [libtiff], meson: {options: {tiff: enabled}}}
versions:
  ">=2.44": {meson: {options: {glycin: disabled}}}
systemPackages: {apt: [libgdk-pixbuf-2.0-dev]}
tried: {cmake: [2.42.12]}
