#include "project/lock_changes.h"

#include <fmt/core.h>

namespace stax {
namespace {

std::string pin_of(const LockEntry& entry) {
  if (!entry.digest) return "absent";
  const std::string& pin = entry.commit.empty() ? entry.digest->str() : entry.commit;
  const std::string overridden = entry.overridden_to.empty() ? "" : ", overridden to " + entry.overridden_to;
  return (entry.resolved.empty() ? pin : fmt::format("{} ({})", entry.resolved, pin)) + overridden;
}

}  // namespace

std::string LockChange::as_done() const {
  if (!before) return fmt::format("added {} at {}", key, pin_of(*after));
  if (!after) return "removed " + key;
  if (before->digest == after->digest) return "updated " + key;
  return fmt::format("moved {} from {} to {}", key, pin_of(*before), pin_of(*after));
}

std::string LockChange::as_due() const {
  if (!before) return key + " is not in the lock";
  if (!after) return key + " is in the lock, but nothing needs it";
  if (before->overridden_to != after->overridden_to) return "the override of " + key + " has changed";
  if (before->pinned_by != after->pinned_by) return "the pin that decides " + key + " has changed";
  if (!after->digest) return key + " no longer fits what is locked for it";
  if (before->dependencies != after->dependencies) return "the dependencies of " + key + " have changed";
  return fmt::format("{} is locked at {}, but resolves to {}", key, pin_of(*before), pin_of(*after));
}

std::vector<LockChange> lock_changes(const Lock& before, const Lock& after) {
  std::vector<LockChange> changes;
  for (const auto& [key, entry] : after.packages) {
    const auto old = before.packages.find(key);
    if (old == before.packages.end()) {
      changes.push_back({.key = key, .after = entry});
    } else if (old->second != entry) {
      changes.push_back({.key = key, .before = old->second, .after = entry});
    }
  }
  for (const auto& [key, entry] : before.packages) {
    if (!after.packages.contains(key)) changes.push_back({.key = key, .before = entry});
  }
  return changes;
}

}  // namespace stax
