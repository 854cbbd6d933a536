#pragma once

#include <cstdint>
#include <string>

#include "project/build.h"

namespace stax::tool {

// The packages of a build as an indented tree. One that was shown before is marked (*) and not opened again.
[[nodiscard]] std::string tree_text(const Project& project, const Build& build, std::size_t max_depth = SIZE_MAX);

}  // namespace stax::tool
