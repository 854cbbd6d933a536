#pragma once

#include "cmake/targets.h"

namespace stax {

// For a package that brings its own CMake files: writes the folder that loads them, and registers it in `script`.
// The folder is added by _stax_use_package.
void write_loader(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files);

// The files that make find_package give the locked packages, by name.
using Redirects = std::map<std::string, std::string>;

// Adds those of this package, under each name that it is known by.
void add_redirects(const CMakePackage& package, Redirects& redirects);
// CMake empties their folder before each configure, so it is `script` that writes them.
void write_redirects(const Redirects& redirects, CMakeScript& script);

// Lets the scope of `script` use dependencies by the names that their declarer gave them.
void write_own_names(const std::vector<Dependency>& dependencies, CMakeScript& script);

}  // namespace stax
