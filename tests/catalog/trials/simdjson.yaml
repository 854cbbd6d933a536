headers: simdjson.h
check: simdjson::validate_utf8("a", 1)
