features: [utils]
headers: cjson/cJSON.h
check: cJSON_IsArray(cJSON_Parse("[]"))
