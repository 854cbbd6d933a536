debian: {trixie: pixman}
tag: pixman-{version}
headers: pixman.h
check: "pixman_image_get_width(pixman_image_create_bits(PIXMAN_a8r8g8b8, 2, 2, 0, 0)) == 2"
