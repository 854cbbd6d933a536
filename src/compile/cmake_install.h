#pragma once

#include <string>

#include "compile/package_build.h"

// The install rules of a configured CMake project.
namespace stax {

// Lets them pass over binaries that have not been built. Gives their code.
[[nodiscard]] std::string pass_over_missing_binaries(const PackageBuild& build);
// Lets them pass over any other file too. Gives the files that they would have stopped at.
Strings pass_over_missing_files(const PackageBuild& build);

// Runs them, into the build's prefix.
[[nodiscard]] bool installs(PackageBuild& build);

}  // namespace stax
