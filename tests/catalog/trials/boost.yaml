debian: {bookworm: boost1.81, trixie: boost1.83}
features: [filesystem, json]
headers: boost/filesystem.hpp boost/json.hpp
check: boost::filesystem::exists("/") && boost::json::parse("[1, 2]").as_array().size() == 2
