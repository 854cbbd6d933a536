#pragma once

#include <string>
#include <string_view>

#include "base/console.h"

namespace stax::tool {

// Breaks the lines of a help text between words, if `stream` is a terminal that is too narrow for them. A command
// to copy stays on one line.
[[nodiscard]] std::string fitted_to_terminal(std::string_view help, StandardStream stream);

}  // namespace stax::tool
