#pragma once

#include "emit/cmake_targets.h"

namespace stax {

// For a package that brings its own CMake files: writes the folder that loads them, and registers it in `script`.
// The folder is added by _stax_use_package.
void write_loader(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files);

// Writes into `folder` the files that make find_package give this package, under each name that it is known by.
void write_redirects(const CMakePackage& package, const fs::path& folder, GeneratedFiles& files);

// Lets the scope of `script` use dependencies by the names that their declarer gave them.
void write_own_names(const std::vector<Dependency>& dependencies, CMakeScript& script);

}  // namespace stax
