#pragma once

#include <string>
#include <string_view>

namespace stax::tool {

// Breaks the lines of a help text between words, if `descriptor` is a terminal that is too narrow for them. A command
// to copy stays on one line.
[[nodiscard]] std::string fitted_to_terminal(std::string_view help, int descriptor);

}  // namespace stax::tool
