debian: nlohmann-json3
headers: nlohmann/json.hpp
check: nlohmann::json::parse("[1]").size() == 1
