#pragma once

#include "import/findings.h"

namespace stax {

void read_conanfile_txt(const fs::path& file, Findings& findings);

}  // namespace stax
