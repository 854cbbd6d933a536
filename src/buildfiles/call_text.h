#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/description.h"

// Meson's and Autoconf's files are searched for calls, and not followed.
namespace stax {

struct CallText {
  std::size_t offset = 0;
  std::vector<std::string_view> arguments;

  // Empty if there is none.
  [[nodiscard]] std::string_view at(std::size_t index) const {
    return index < arguments.size() ? arguments[index] : "";
  }
};

// Brackets nest, so an argument may hold commas and further calls.
[[nodiscard]] std::vector<CallText> calls_of(std::string_view function, std::string_view code);

// The lines that open the blocks around this offset, the outermost first. A line opens or closes one if its first word
// is among those, which spaces separate.
[[nodiscard]] std::vector<std::string_view> blocks_around(std::size_t offset, std::string_view code,
                                                          std::string_view opening, std::string_view closing);

// Without the lines that start with one of these words.
[[nodiscard]] std::string without_comments(std::string_view code, const Strings& starts);

}  // namespace stax
