#pragma once

#include <vector>

#include "project/project.h"

namespace stax {

// Those of the stax.local.yaml beside the workspace's manifest, if there is one. `lock` tells the names of packages.
[[nodiscard]] std::vector<Override> read_local_overrides(const Project& project, const Lock& lock);
// What each run says while they are in force.
[[nodiscard]] std::string describe_local_overrides(const std::vector<Override>& overrides);

}  // namespace stax
