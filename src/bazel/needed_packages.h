#pragma once

#include <vector>

#include "bazel/hub.h"
#include "fetch/materialise.h"

namespace stax {

struct NeededPackages {
  std::vector<PackagePlan> plans;  // the package itself comes first
  std::vector<fs::path> roots;
};

// Fetches a package with all that its own build needs. What a package answers to is known only from its files, so the
// others are fetched if their declared names fit a look-up, or if nothing else answers one that is required.
[[nodiscard]] NeededPackages fetch_with_needs(const PackagePlan& package, const std::vector<LockedPackage>& locked,
                                              const FetchContext& context);

}  // namespace stax
