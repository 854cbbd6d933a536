#pragma once

#include <span>

#include "base/reporter.h"
#include "cmake/targets.h"

namespace stax {

// Of what can be told from the files of those packages that a call adds, before CMake runs them.
void warn_of_packages(std::span<const CMakePackage> packages, Reporter& reporter);

}  // namespace stax
