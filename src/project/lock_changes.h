#pragma once

#include <stax/lock.h>

#include <optional>
#include <string>
#include <vector>

namespace stax {

struct LockChange {
  std::string key;
  std::optional<LockEntry> before;
  std::optional<LockEntry> after;

  // As an event: "added …", "removed …", "moved …".
  [[nodiscard]] std::string as_done() const;
  // As a reason why the lock is stale.
  [[nodiscard]] std::string as_due() const;
};

[[nodiscard]] std::vector<LockChange> lock_changes(const Lock& before, const Lock& after);

}  // namespace stax
