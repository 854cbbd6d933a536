#include "project/lock_changes.h"

#include <fmt/core.h>

#include "model/lock_entries.h"

namespace stax {
namespace {

std::string pin_of(const LockEntry& entry) {
  if (!entry.digest) return "absent";
  const std::string& pin = entry.commit.empty() ? entry.digest->str() : entry.commit;
  const std::string overridden = entry.overridden_to.empty() ? "" : ", overridden to " + entry.overridden_to;
  return (entry.resolved.empty() ? pin : fmt::format("{} ({})", entry.resolved, pin)) + overridden;
}

std::string name_of(const LockChange& change) { return change.key + (change.on_host ? " for the host" : ""); }

std::optional<LockEntry> copy_of(const LockEntry* entry) {
  return entry != nullptr ? std::optional(*entry) : std::nullopt;
}

}  // namespace

std::string LockChange::as_done() const {
  const std::string name = name_of(*this);
  if (!before) return fmt::format("added {} at {}", name, pin_of(*after));
  if (!after) return "removed " + name;
  if (before->digest == after->digest) return "updated " + name;
  return fmt::format("moved {} from {} to {}{}", name, pin_of(*before), pin_of(*after),
                     reason.empty() ? "" : ", since " + reason);
}

std::string LockChange::as_due() const {
  const std::string name = name_of(*this);
  if (!before) return name + " is not in the lock";
  if (!after) return name + " is in the lock, but nothing needs it";
  if (before->overridden_to != after->overridden_to) return "the override of " + name + " has changed";
  if (before->pinned_by != after->pinned_by) return "the pin that decides " + name + " has changed";
  if (!after->digest) return name + " no longer fits what is locked for it";
  if (before->dependencies != after->dependencies) return "the dependencies of " + name + " have changed";
  return fmt::format("{} is locked at {}, but resolves to {}", name, pin_of(*before), pin_of(*after));
}

std::vector<LockChange> lock_changes(const Lock& before, const Graph& after) {
  std::vector<LockChange> changes;
  const auto compare = [&](const std::string& key, bool on_host) {
    LockChange change{key, copy_of(find_entry(before, key, on_host)), copy_of(find_entry(after.lock, key, on_host)),
                      on_host};
    if (after.reasons_to_move.contains(key)) change.reason = after.reasons_to_move.at(key);
    if (change.before != change.after) changes.push_back(std::move(change));
  };
  for (const auto& [key, entry] : after.lock.packages) {
    compare(key, false);
    if (after.lock.host_packages.contains(key) || before.host_packages.contains(key)) compare(key, true);
  }
  for (const auto& [key, entry] : before.packages) {
    if (!after.lock.packages.contains(key)) compare(key, false);
  }
  return changes;
}

}  // namespace stax
