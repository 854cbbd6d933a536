#pragma once

#include "listfile/variables.h"
#include "model/platform.h"

namespace stax {

// Sets the variables by which CMake code tells systems apart, such as WIN32. An empty `target` means this machine.
void set_platform_variables(const Platform& target, listfile::Variables& variables);

}  // namespace stax
