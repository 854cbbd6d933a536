#pragma once

#include "compile/package_build.h"

namespace stax {

// Tells the components what their users need to load them: under PE the DLL and the DLLs that it imports, and under
// Mach-O the install name. It reads the relocated files.
void describe_shared_libraries(PackageBuild& build);

}  // namespace stax
