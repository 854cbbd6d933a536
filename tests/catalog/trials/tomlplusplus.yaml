debian: {trixie: tomlplusplus}
headers: toml++/toml.hpp
check: toml::parse("a = 1")["a"].value_or(0) == 1
