#pragma once

#include <string_view>
#include <vector>

#include "base/reporter.h"
#include "compile/toolchain.h"

namespace stax {

// From the lines NAME=value that Stax.cmake writes. One for each configuration.
[[nodiscard]] std::vector<Toolchain> toolchains_from_cmake(std::string_view variables, const Platform& platform,
                                                           const Environment& environment, Reporter& reporter);

}  // namespace stax
