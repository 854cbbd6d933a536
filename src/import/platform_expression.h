#pragma once

#include <optional>
#include <string_view>

#include "model/description.h"

namespace stax {

// The `platforms` for one of vcpkg's expressions, such as "!windows & !arm". They are empty if it holds everywhere, and
// there are none if it holds nowhere. Throws if it is malformed.
[[nodiscard]] std::optional<Strings> platforms_of_expression(std::string_view expression);

}  // namespace stax
