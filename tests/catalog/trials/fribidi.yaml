headers: fribidi.h
check: "fribidi_get_bidi_type('a') == FRIBIDI_TYPE_LTR"
