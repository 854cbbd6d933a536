#pragma once

#include <string>

#include "compile/package_build.h"

namespace stax {

// In each file that install(EXPORT) writes.
inline constexpr std::string_view kExportFileMark = "# Generated CMake target import file";

// Makes what a build has installed usable from any store: its config packages, .pc files, scripts, links and run paths
// then lead to the result and its neighbours by relative paths.
void relocate(PackageBuild& build);

}  // namespace stax
