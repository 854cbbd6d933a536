debian: {trixie: fxdiv}
version: {trixie: "2020.4.17"}
tag: ""
headers: fxdiv.h
check: fxdiv_quotient_uint32_t(21, fxdiv_init_uint32_t(7)) == 3
