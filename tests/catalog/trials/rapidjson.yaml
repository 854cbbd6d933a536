headers: rapidjson/document.h
check: rapidjson::Document().Parse("[]").IsArray()
