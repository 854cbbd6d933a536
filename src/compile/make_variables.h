#pragma once

#include "compile/package_build.h"

namespace stax {

// Puts CC, CFLAGS and the others that configure scripts and Makefiles read into the build's environment.
void set_toolchain_variables(PackageBuild& build);

}  // namespace stax
