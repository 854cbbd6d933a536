#pragma once

#include <span>

#include "cmake/targets.h"

namespace stax {

// The names under which find_package() gives a package.
[[nodiscard]] Strings find_names(const CMakePackage& package);

// Writes the code that makes find_package() and FetchContent give these packages. CMake empties the folder of redirects
// before each configure, so it is that code which writes their files.
void write_redirects(std::span<const CMakePackage* const> packages, CMakeScript& script);

// Lets the scope of `script` use dependencies by the names that their declarer gave them.
void write_own_names(const std::vector<Dependency>& dependencies, CMakeScript& script);

}  // namespace stax
