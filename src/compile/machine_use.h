#pragma once

#include <string>

#include "compile/package_build.h"

// What a build has taken from the machine.
namespace stax {

// The files of the libraries on this link line that are neither the toolchain's nor a package's.
[[nodiscard]] Strings machine_libraries_in(const PackageBuild& build, const std::vector<LinkItem>& line);
// Those of all its components, and the machine's headers that it has included.
[[nodiscard]] Strings machine_files_used(const PackageBuild& build);

// The flags of this role that the package's own build has compiled with.
[[nodiscard]] Strings flags_in_use(const PackageBuild& build, FlagRole role);
// Whether the package has added a flag such as -march=native.
[[nodiscard]] bool is_tuned_for_this_processor(const PackageBuild& build);

}  // namespace stax
