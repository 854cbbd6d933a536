#pragma once

#include <vector>

#include "inspect/package_contents.h"

// What the files of an installed config package define, as far as that can be told without running them.
namespace stax {

[[nodiscard]] std::vector<CMakeTarget> imported_targets(const PackageFiles& files, const CMakeConfig& config);

// The targets that it defines without asking whether they exist. If there are any, it cannot be loaded twice.
[[nodiscard]] Strings unguarded_targets(const PackageFiles& files, const CMakeConfig& config);

// Whether it adds its own folder to the caller's CMAKE_MODULE_PATH.
[[nodiscard]] bool offers_modules(const PackageFiles& files, const CMakeConfig& config);

}  // namespace stax
