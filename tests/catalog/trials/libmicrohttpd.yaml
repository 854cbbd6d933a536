debian: {trixie: libmicrohttpd}
headers: microhttpd.h
check: MHD_create_response_from_buffer(0, nullptr, MHD_RESPMEM_PERSISTENT) != nullptr
