#pragma once

#include <stax/error.h>

#include <vector>

#include "resolve/demand.h"
#include "resolve/version_catalog.h"

namespace stax {

// "stax.yaml:3:5: A -> B -> C".
[[nodiscard]] std::string path_to(const Graph& graph, const Demand& demand);

// Lists each constraint with its path, the versions that exist, and the override that would settle it.
[[nodiscard]] Error no_fit(const Graph& graph, const std::vector<const Demand*>& demands,
                           const std::vector<TaggedVersion>& versions, bool tied);

}  // namespace stax
