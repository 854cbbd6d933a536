tag: "{version}"
headers: snappy.h
code: std::string packed;
check: snappy::Compress("a", 1, &packed) > 0
