debian: {trixie: magic-enum}
headers: magic_enum/magic_enum.hpp
code: enum class Colour { red };
check: magic_enum::enum_name(Colour::red) == "red"
