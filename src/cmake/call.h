#pragma once

#include <vector>

#include "cmake/generate.h"
#include "cmake/output.h"

namespace stax {

// As plan_build. If the request names packages, it also takes those that they look for by name.
void plan_build_with_needs(Build& build, Project& project, BuildRequest request);

// Compiles what is to be compiled on its own, with the toolchain that the caller has described.
[[nodiscard]] CompiledPackages compile_for_call(Project& project, const CMakeRequest& request, const Build& build);

// Decides how each package of a build enters CMake. It makes the private copies. `own_names` are those that a
// subproject has for its dependencies.
[[nodiscard]] CMakeCall plan_call(Project& project, const CMakeRequest& request, const Build& build,
                                  const CompiledPackages& compiled, std::vector<Dependency> own_names);

}  // namespace stax
