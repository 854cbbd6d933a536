description: Lays out and renders international text
url: https://download.gnome.org/sources/pango/{major}.{minor}/pango-{version}.tar.xz
releases:
  1.58.2: 342385b6ca3b7c73455d7c80a13b7dbe4489e00bc3bd4c5bd6ed4dce421e374a
  1.56.3: 2606252bc25cd8d24e1b7f7e92c3a272b37acd6734347b73b47a482834ba2491
aliases: [pangocairo, pangofc, pangoft2]
cpe: "cpe:2.3:a:gnome:pango"
needs: [cairo, fontconfig, freetype, fribidi, glib, harfbuzz]
meson: {options: {introspection: disabled}}
systemPackages: {apt: [libpango1.0-dev]}
tried: {cmake: [1.56.3]}
