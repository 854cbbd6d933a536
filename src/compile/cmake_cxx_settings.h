#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>

// CMake code can read the flags and the standard of C++ without a compiler. Its trace has only the values of variables,
// so the code itself has to tell.
namespace stax {

[[nodiscard]] bool names_cxx_settings(std::string_view text);
// By their numbers.
[[nodiscard]] std::set<std::size_t> lines_that_read_cxx_settings(const std::string& code);

}  // namespace stax
