debian: {trixie: tl-expected}
headers: tl/expected.hpp
check: tl::expected<int, char>(1).value() == 1
