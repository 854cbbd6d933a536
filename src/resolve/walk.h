#pragma once

#include <stax/error.h>

#include <optional>
#include <set>

#include "resolve/activations.h"

namespace stax {

struct WalkResult {
  Graph graph;  // its nodes have no names yet, and conflicts are left in it
  std::set<const Override*> overrides_used;
  // The first one. The walk goes on past it, so that a frozen run can tell all that its lock lacks.
  std::optional<Error> error;
};

// Follows the declarations depth-first with the versions chosen, visiting each package once, and builds the lock.
[[nodiscard]] WalkResult walk(const Package& root, const Activations& activations, const Pins& pins,
                              PackageSource& source, const ResolveOptions& options);

}  // namespace stax
