#pragma once

#include <span>

#include "inspect/needs.h"

namespace stax {

// Turns off each option of a CMake project that guards only programs, if they require something that is missing. The
// package's libraries then build. An option stays as it is if the entry sets it, or names such a program under `tools`.
void turn_off_unmet_parts(const PackagePlan& package, PackageContents& contents, std::span<const Provider> packages);

// The line of --verbose that lists the package's extras that are turned off. It is empty if there are none.
[[nodiscard]] std::string describe_extras(const PackagePlan& package, const PackageContents& contents);

}  // namespace stax
