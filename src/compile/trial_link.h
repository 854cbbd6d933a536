#pragma once

#include "compile/package_build.h"

namespace stax {

// Links the default libraries, whole, into a program, to see that their link lines are complete. Where symbols are
// missing, it adds what supplies them, and tells so. It warns of those that nothing supplies.
//
// A build that has not told the languages of its libraries has them found out in the same way, for each library.
void complete_link_lines(PackageBuild& build);

}  // namespace stax
