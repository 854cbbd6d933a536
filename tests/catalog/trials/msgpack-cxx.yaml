debian: {trixie: msgpack-cxx}
tag: cpp-{version}
headers: msgpack.hpp
code: msgpack::sbuffer buffer;
check: (msgpack::pack(buffer, 7), buffer.size() == 1)
