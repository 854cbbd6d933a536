#pragma once

#include "cmake/targets.h"
#include "project/compiling.h"

// CMake code for builds other than the project's: that of a package which is compiled on its own, and one that runs
// under `stax exec --compile`.
namespace stax {

[[nodiscard]] CMakeSupport cmake_support();

// `builds` has one for each configuration, and `dependencies` all below the first. `work_folder` is its own.
[[nodiscard]] CMakePackage compiled_package(std::vector<const PrebuiltPackage*> builds, const PrebuiltPackage& to_run,
                                            PrebuiltPackages dependencies, const fs::path& work_folder);

}  // namespace stax
