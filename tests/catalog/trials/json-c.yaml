version: {trixie: 0.18-20240915, bookworm: 0.16-20220414}
tag: json-c-{version}
headers: json-c/json.h
check: json_object_array_length(json_tokener_parse("[1]")) == 1
