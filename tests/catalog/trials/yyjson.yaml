debian: {trixie: yyjson}
tag: "{version}"
headers: yyjson.h
check: yyjson_arr_size(yyjson_doc_get_root(yyjson_read("[1]", 3, 0))) == 1
