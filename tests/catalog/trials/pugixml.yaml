headers: pugixml.hpp
check: pugi::xml_document().load_string("<a/>")
