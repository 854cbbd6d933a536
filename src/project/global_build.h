#pragma once

#include "project/build.h"

namespace stax {

[[nodiscard]] fs::path require_global_manifest(const Environment& environment);

// Throws if the tools of this build cannot all go in the bin folder.
void check_global(const Build& build, const Environment& environment);

// Builds the global project, and gives the bin folder a launcher for each tool of the packages that it declares.
Build build_global(Project& project, BuildRequest request);

}  // namespace stax
