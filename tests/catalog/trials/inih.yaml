debian: {trixie: libinih}
tag: r{version}
headers: ini.h
code: int accept(void*, const char*, const char*, const char* value) { return *value == '1'; }
check: ini_parse_string("a = 1", accept, nullptr) == 0 && ini_parse_string("a = 2", accept, nullptr) == 1
