#pragma once

#include "compile/package_build.h"

namespace stax {

// Fills in the result of a build that tells nothing of its targets, from the libraries, headers, programs and .pc files
// that it has installed. If it has installed none, they come from where it made them.
void describe_installed_tree(PackageBuild& build);

}  // namespace stax
