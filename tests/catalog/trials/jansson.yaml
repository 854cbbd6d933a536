headers: jansson.h
check: json_array_size(json_loads("[1]", 0, nullptr)) == 1
