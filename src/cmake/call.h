#pragma once

#include <vector>

#include "cmake/generate.h"
#include "cmake/output.h"

namespace stax {

// As plan_build. If the request names packages, it also takes those that they look for by name.
void plan_build_with_needs(Build& build, Project& project, BuildRequest request);

// Decides how each package of a build enters CMake. It checks the system, and makes
// the private copies. `own_names` are those that a subproject has for its dependencies.
[[nodiscard]] CMakeCall plan_call(Project& project, const CMakeRequest& request, const Build& build,
                                  std::vector<Dependency> own_names);

}  // namespace stax
