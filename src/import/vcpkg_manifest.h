#pragma once

#include <vector>

#include "import/findings.h"

namespace stax {

// `overlays` are the folders of ports that the environment and the CMake files name.
void read_vcpkg_manifest(const fs::path& file, const std::vector<fs::path>& overlays, Findings& findings);

}  // namespace stax
