tag: c-{version}
headers: msgpack.h
check: msgpack_zone_new(64) != nullptr
