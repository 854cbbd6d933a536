description: Data structures, an event loop, objects and I/O for C
cpe: "cpe:2.3:a:gnome:glib"
url: https://download.gnome.org/sources/glib/{major}.{minor}/glib-{version}.tar.xz
releases:
  2.90.1: 93c941aa17d5eb1d53fe838365f29a8b4e539c222a256d974ec8f30fc413e396
  2.84.4: 8a9ea10943c36fc117e253f80c91e477b673525ae45762942858aef57631bb90
  2.74.6: 069cf7e51cd261eb163aaf06c8d1754c6835f31252180aff5814e5afc7757fbc
aliases: [glib2, glib-2.0, gio-2.0, gio-unix-2.0, gmodule-2.0, gmodule-no-export-2.0, gobject-2.0, gthread-2.0]
needs: [libffi, pcre2, zlib]
meson: {options: {nls: disabled, sysprof: disabled}}
versions:
  ">=2.80": {meson: {options: {introspection: disabled}}}
systemPackages: {apt: [libglib2.0-dev]}
tried: {cmake: [2.84.4]}
