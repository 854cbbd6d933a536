tag: R_{version_}
headers: expat.h
check: 'XML_Parse(XML_ParserCreate(0), "<a/>", 4, 1) == XML_STATUS_OK'
