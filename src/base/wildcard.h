#pragma once

#include <string_view>

namespace stax {

// As fnmatch(3) without flags, in the C locale. Windows has none, and a pattern must pick the same files everywhere.
[[nodiscard]] bool wildcard_matches(std::string_view pattern, std::string_view name);

}  // namespace stax
