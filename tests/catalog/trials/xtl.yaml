debian: {trixie: xtl}
tag: "{version}"
headers: xtl/xoptional.hpp
check: xtl::xoptional<int>(1).has_value()
