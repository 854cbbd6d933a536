#pragma once

#include <string>

#include "format/document.h"

namespace stax {

// In quotes, unless YAML reads it as this text anywhere.
[[nodiscard]] std::string yaml_scalar(const std::string& text);
// On one line, without its own key.
[[nodiscard]] std::string yaml_flow(const Value& value);
// Likewise, but a map that is too long for a line has one for each key. No line has more indentation than its depth.
[[nodiscard]] std::string yaml_block(const Value& value);

}  // namespace stax
