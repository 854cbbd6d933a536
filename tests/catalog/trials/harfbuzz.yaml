tag: "{version}"
headers: hb.h hb-ft.h
check: "hb_buffer_allocation_successful(hb_buffer_create()) && !hb_ft_font_get_load_flags(hb_font_get_empty())"
