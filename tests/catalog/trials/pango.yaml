debian: {trixie: pango1.0}
headers: pango/pangocairo.h
check: "pango_layout_new(pango_font_map_create_context(pango_cairo_font_map_get_default())) != 0"
