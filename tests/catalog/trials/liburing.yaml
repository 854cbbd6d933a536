tag: liburing-{version}
headers: liburing.h
check: io_uring_free_probe(io_uring_get_probe()), true
