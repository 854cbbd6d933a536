#pragma once

#include "compile/package_build.h"

namespace stax {

// Automake has no switch for tests, examples and documents, so this empties the Makefiles of their folders after the
// configure. It gives the variables for make that leave out the rest. A project without Automake stays as it is.
[[nodiscard]] Strings leave_out_extras(PackageBuild& build);

}  // namespace stax
