debian: {trixie: libcbor}
headers: cbor.h
check: cbor_get_uint8(cbor_build_uint8(7)) == 7
