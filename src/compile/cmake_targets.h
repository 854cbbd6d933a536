#pragma once

#include "compile/cmake_choice.h"

namespace stax {

// Lists the chosen targets in the build's result, with their names and what they pass on, but without their binaries.
// The package has been installed.
void describe_cmake_targets(PackageBuild& build, const CMakeReport& report, const CMakeChoice& choice);

}  // namespace stax
