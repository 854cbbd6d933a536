#pragma once

#include <string>
#include <string_view>
#include <vector>

// How Windows's C runtime reads a command line, and MSVC a response file. Backslashes are special only before a quote,
// where two stand for one.
namespace stax {

// In quotes, whether it needs them or not.
[[nodiscard]] std::string windows_quoted(std::string_view word);
[[nodiscard]] std::vector<std::string> windows_words(std::string_view text);

}  // namespace stax
