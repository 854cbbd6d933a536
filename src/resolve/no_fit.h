#pragma once

#include <stax/error.h>

#include <optional>
#include <vector>

#include "model/declarations.h"
#include "resolve/requirement.h"
#include "resolve/version_catalog.h"

namespace stax {

// Spells how the requirements of a walk were reached. It reads the graph backwards once, and only if it is asked.
class RequirementPaths {
 public:
  explicit RequirementPaths(const Graph& graph) : graph_(graph) {}

  // "stax.yaml:3:5: A -> B -> C".
  [[nodiscard]] std::string to(const Requirement& requirement);

 private:
  const Graph& graph_;
  std::optional<Declarations> declarations_;
};

// Lists each constraint with its path, the versions that exist, and the override that would resolve it.
[[nodiscard]] Error no_fit(RequirementPaths& paths, const std::vector<const Requirement*>& requirements,
                           const std::vector<TaggedVersion>& versions, bool tied);

}  // namespace stax
