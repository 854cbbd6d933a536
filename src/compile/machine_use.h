#pragma once

#include <string>

#include "compile/package_build.h"

namespace stax {

// To be called before stax compiles anything itself.
void check_for_unseen_compiler(PackageBuild& build);

// Adds to the record what only a finished build shows, and to the result what it has taken undeclared. Gives why the
// result must not leave this machine, such as "tunes itself for this processor". That is empty if it may.
[[nodiscard]] std::string finish_record(PackageBuild& build);

}  // namespace stax
