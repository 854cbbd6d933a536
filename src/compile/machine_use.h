#pragma once

#include <string>

#include "compile/package_build.h"

// What a build has taken from the machine.
namespace stax {

// Adds to `target` what it takes to link a library that is not the package's own: a path, a name, or a flag.
void add_foreign_library(PackageBuild& build, const std::string& item, Visibility visibility, Target& target);

// "z" for /usr/lib/libz.so.1.
[[nodiscard]] std::string name_of_library(const fs::path& file);

// The libraries and headers that are neither the toolchain's nor a package's.
[[nodiscard]] Strings machine_files_used(const PackageBuild& build);
// Whether the package has added a flag such as -march=native.
[[nodiscard]] bool is_tuned_for_this_processor(const PackageBuild& build);

}  // namespace stax
