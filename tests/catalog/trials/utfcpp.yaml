debian: {trixie: utfcpp}
headers: utf8.h
check: utf8::is_valid(std::string("a"))
