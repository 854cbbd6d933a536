#pragma once

#include <vector>

#include "base/environment.h"
#include "import/findings.h"

namespace stax {

struct ProjectSubmodule {
  fs::path folder;
  WantedLibrary pin;
};

// Those of the .gitmodules in this folder, at the commits that git has recorded. They need not be checked out.
[[nodiscard]] std::vector<ProjectSubmodule> read_project_submodules(const fs::path& folder,
                                                                    const Environment& environment);

}  // namespace stax
