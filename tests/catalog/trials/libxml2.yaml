version: {trixie: 2.9.14}
headers: libxml/parser.h
check: xmlReadMemory("<a/>", 4, nullptr, nullptr, 0) != nullptr
