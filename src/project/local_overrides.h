#pragma once

#include <vector>

#include "project/project.h"

namespace stax {

// Of the packages that are no folders, by the names that an override may give them. It needs no resolution.
[[nodiscard]] std::map<std::string, std::string> fetched_origins(const Project& project, const Lock& lock);

// Those of the stax.local.yaml beside the workspace's manifest, if there is one. `lock` tells the names of packages.
[[nodiscard]] std::vector<Override> read_local_overrides(const Project& project, const Lock& lock);
// What each run says while they are in force.
[[nodiscard]] std::string describe_local_overrides(const std::vector<Override>& overrides);

}  // namespace stax
