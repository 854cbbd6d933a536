#pragma once

#include "resolve/version_chooser.h"

namespace stax {

struct GreedyVersions {
  Versions versions;
  bool is_settled = true;  // false if the choices kept undoing each other
  // Of the origins in `versions.relaxed`, those for which the lock says the same.
  std::set<std::string> relaxed_as_locked;
};

// Gives each repository the best version that its own constraints admit, and never rejects one for what it needs. In
// most graphs that is the answer. It reads a whole level in one round trip, which also serves a search that follows.
[[nodiscard]] GreedyVersions choose_greedily(Candidates& candidates, const VersionChooser& chooser,
                                             const LockedPins& locked, const Policy& policy);

}  // namespace stax
