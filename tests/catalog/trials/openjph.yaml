debian: {trixie: openjph}
tag: "{version}"
headers: openjph/ojph_arch.h openjph/ojph_codestream.h
check: "(ojph::codestream().set_planar(true), true)"
