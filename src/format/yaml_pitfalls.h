#pragma once

#include <string>
#include <string_view>

#include "format/document.h"

// What yaml-cpp lets through and then reads as something other than what was meant, or refuses without saying why.
namespace stax {

// Gives the text back for the parser, with everything where it stood.
[[nodiscard]] std::string checked_lines(std::string text, const std::string& file);

// `source` is the text from where the scalar starts to the end of the file.
void check_scalar(const Value& scalar, std::string_view source, bool is_list_item);

// The next step for one of the parser's messages.
[[nodiscard]] std::string advice_on(std::string_view complaint);

}  // namespace stax
