#pragma once

#include <string>

#include "cmake/targets.h"

namespace stax {

// A package's CMake files may write to their own folder, and the store is shared. This copies `tree` into the package's
// work folder, unless that has happened, and gives the package's root there. In the copy, targets with common names
// have the package's name in front, as in `zlib.example`.
[[nodiscard]] fs::path take_private_copy(const CMakePackage& package, const fs::path& tree, const Inputs& machine);

// The .git folder in that copy, which only a package from a git tag may have. Empty without one.
[[nodiscard]] fs::path repository_in_private_copy(const CMakePackage& package);

// What a target was called before that.
[[nodiscard]] std::string original_target_name(const std::string& package, const std::string& target);

}  // namespace stax
