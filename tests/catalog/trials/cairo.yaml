debian: {trixie: cairo}
tag: "{version}"
headers: cairo.h cairo-ft.h cairo-pdf.h
check: "cairo_status(cairo_create(cairo_pdf_surface_create(0, 2, 2))) == CAIRO_STATUS_SUCCESS"
