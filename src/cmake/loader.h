#pragma once

#include "cmake/targets.h"

namespace stax {

// For a package that brings its own CMake files: writes the folder that loads them, and registers it in `script`.
// The folder is added by _stax_use_package.
void write_loader(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files);

// For when it fails to configure. Each line starts with a space, which keeps CMake from filling it.
[[nodiscard]] std::string entries_to_try(const CMakePackage& package);

}  // namespace stax
