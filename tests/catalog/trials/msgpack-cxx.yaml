debian: {trixie: msgpack-cxx}
headers: msgpack.hpp
code: msgpack::sbuffer buffer;
check: (msgpack::pack(buffer, 7), buffer.size() == 1)
