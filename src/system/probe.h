#pragma once

#include <optional>
#include <string>

#include "base/environment.h"
#include "system/need.h"

namespace stax {

// Asks the machine. Gives what is wrong, or nothing if the need is met or is for another system's package manager.
[[nodiscard]] std::optional<std::string> probe(const Need& need, const Environment& environment);

// Whether pip refuses to install outside a virtual environment, as PEP 668 lets a system demand.
[[nodiscard]] bool is_python_externally_managed(const Environment& environment);

}  // namespace stax
