#pragma once

#include <optional>
#include <string>

#include "base/environment.h"
#include "system/need.h"

namespace stax {

// Asks the machine. Gives what is wrong, or nothing if the need is met or is for another system's package manager.
[[nodiscard]] std::optional<std::string> probe(const Need& need, const Environment& environment);

}  // namespace stax
