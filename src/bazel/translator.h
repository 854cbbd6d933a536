#pragma once

#include "compile/compile.h"

namespace stax {

// Configures the CMake project of this package, and leaves a result with its sources, its generated files and a
// Translation.
[[nodiscard]] Translator bazel_translator(const std::string& package);

}  // namespace stax
