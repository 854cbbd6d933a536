version: {trixie: 2.9.14}
features: [zlib]
headers: libxml/parser.h
check: xmlReadMemory("<a/>", 4, nullptr, nullptr, 0) != nullptr && xmlHasFeature(XML_WITH_ZLIB)
