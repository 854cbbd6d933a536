debian: libjsoncpp
tag: "{version}"
headers: json/json.h
check: Json::Value(1).asInt() == 1
