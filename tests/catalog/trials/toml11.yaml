debian: {trixie: toml11}
headers: toml.hpp
check: toml::value(1).as_integer() == 1
