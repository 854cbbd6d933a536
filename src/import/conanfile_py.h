#pragma once

#include "import/findings.h"

namespace stax {

// It takes what is written as literals, and lists the rest.
void read_conanfile_py(const fs::path& file, Findings& findings);

}  // namespace stax
