#pragma once

#include <stax/error.h>

#include <optional>
#include <vector>

#include "model/declarations.h"
#include "resolve/requirement.h"
#include "resolve/version_catalog.h"

namespace stax {

// Spells how the demands of a walk were reached. It reads the graph backwards once, and only if it is asked.
class DemandPaths {
 public:
  explicit DemandPaths(const Graph& graph) : graph_(graph) {}

  // "stax.yaml:3:5: A -> B -> C".
  [[nodiscard]] std::string to(const Demand& demand);

 private:
  const Graph& graph_;
  std::optional<Declarations> declarations_;
};

// Lists each constraint with its path, the versions that exist, and the override that would settle it.
[[nodiscard]] Error no_fit(DemandPaths& paths, const std::vector<const Demand*>& demands,
                           const std::vector<TaggedVersion>& versions, bool tied);

}  // namespace stax
