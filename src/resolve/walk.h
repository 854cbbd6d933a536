#pragma once

#include <stax/error.h>

#include <optional>
#include <set>
#include <vector>

#include "resolve/lock_builder.h"
#include "resolve/pins.h"

namespace stax {

struct WalkResult {
  Graph graph;       // its nodes have no names yet, and conflicts are left in it
  LockBuilder lock;  // yet to be flushed into the graph
  std::vector<Requirement> requirements;
  std::set<const Override*> overrides_used;
  // The first one. The walk goes on past it, since it may go away with the version that brought it.
  std::optional<Error> error;
};

// Follows the declarations depth-first, visiting each package once, and builds the lock as it goes.
[[nodiscard]] WalkResult walk(const Package& root, const Pins& pins, PackageSource& source,
                              const ResolveOptions& options);

}  // namespace stax
