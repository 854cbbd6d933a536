debian: {trixie: gdk-pixbuf}
headers: gdk-pixbuf/gdk-pixbuf.h
check: 'gdk_pixbuf_save(gdk_pixbuf_new(GDK_COLORSPACE_RGB, false, 8, 1, 1), "/dev/null", "png", nullptr, nullptr)'
