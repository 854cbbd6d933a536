#pragma once

#include <vector>

#include "import/findings.h"

namespace stax {

// Those in the folder `subprojects` of a project.
[[nodiscard]] std::vector<fs::path> wraps_of_project(const fs::path& folder);

void read_meson_wrap(const fs::path& file, Findings& findings);

}  // namespace stax
