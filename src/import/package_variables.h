#pragma once

#include <set>
#include <string>

#include "base/file.h"

namespace stax {

// The variables that the CMake code in a folder takes from whoever adds it: its options, its cached variables, and
// those that it reads and never sets.
[[nodiscard]] std::set<std::string> variables_read_by(const fs::path& folder);

}  // namespace stax
