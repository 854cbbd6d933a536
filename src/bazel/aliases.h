#pragma once

#include <map>
#include <string>
#include <vector>

#include "bazel/hub.h"

namespace stax {

// One package's folder in the hub, and the plans of the repositories that it points into.
struct HubFolder {
  std::string build_file;
  std::map<std::string, PackagePlan> plans;  // by repository
  bool has_one_build = false;                // for all platforms
};

// `builds[i]` is the package in case i, or null, in which case `reasons[i]` says why it is not there.
[[nodiscard]] HubFolder hub_folder(const std::vector<const PackagePlan*>& builds, Strings reasons,
                                   const std::vector<HubCase>& cases, const BazelPlatforms& platforms,
                                   const BazelRepositories& repositories);

}  // namespace stax
