#pragma once

#include <string_view>
#include <vector>

#include "base/reporter.h"
#include "compile/toolchain.h"

namespace stax {

// From the lines NAME=value that Stax.cmake writes. It gives one for `configuration`, or if that is empty one for
// each of the project's.
[[nodiscard]] std::vector<Toolchain> toolchains_from_cmake(std::string_view variables, const Platform& platform,
                                                           const std::string& configuration,
                                                           const Environment& environment, Reporter& reporter);

// From the same lines.
[[nodiscard]] const Driver& driver_from_cmake(std::string_view variables, const Platform& platform);

}  // namespace stax
