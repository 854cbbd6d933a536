#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/graph.h"

namespace stax {

struct LockChange {
  std::string key;
  std::optional<LockEntry> before;
  std::optional<LockEntry> after;
  bool on_host = false;  // it is the host side's own entry
  std::string reason;    // why the locked version could not stay

  // As an event: "added …", "removed …", "moved …".
  [[nodiscard]] std::string as_done() const;
  // As a reason why the lock is stale.
  [[nodiscard]] std::string as_due() const;
};

[[nodiscard]] std::vector<LockChange> lock_changes(const Lock& before, const Graph& after);

}  // namespace stax
