#pragma once

#include "compile/package_build.h"

namespace stax {

// Fills in the result of a build that tells nothing of its targets, from the libraries, headers, programs and .pc files
// that it has installed. If it has installed none, they come from where it made them.
void describe_installed_tree(PackageBuild& build);

// Lists the installed .pc files in the result, each with those of the result's targets that it links.
void describe_modules(PackageBuild& build);

// The folders of the entry that its .pc files name for headers.
[[nodiscard]] Strings header_folders_of_modules(const PackageBuild& build);

}  // namespace stax
