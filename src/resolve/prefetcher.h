#pragma once

#include <optional>
#include <span>
#include <unordered_set>
#include <vector>

#include "resolve/place.h"

namespace stax {

// Tells the source what the next walk is going to ask for: all that the lock foresees at once, and the rest level by
// level. It reports no error; the walk meets each one again, in its own order.
class Prefetcher {
 public:
  Prefetcher(const Package& root, const Pins& pins, PackageSource& source, const ResolveOptions& options)
      : root_(root), pins_(pins), source_(source), options_(options) {}

  void from_root();
  // For a later walk, which differs only below the entries whose versions have changed.
  void from(std::span<const Entry* const> entries);

 private:
  // An entry of the level that comes next.
  struct PendingEntry {
    const Entry* entry = nullptr;
    Place declarer;
    Source declared;
    PlatformCondition condition;
    std::optional<Decision> decision;
  };

  void descend();
  void queue_entries(const Place& place, const PlatformCondition& condition);
  void announce(PendingEntry& pending);
  void enter(const PendingEntry& pending);
  void announce_locked(const std::string& key, std::size_t depth);
  void announce_locked_below(const LocalPath& local, std::size_t depth);

  const Package& root_;
  const Pins& pins_;
  PackageSource& source_;
  const ResolveOptions& options_;
  std::vector<PendingEntry> next_;
  std::unordered_set<const Package*> seen_;
  std::unordered_set<std::string> announced_;
  std::size_t failures_ = 0;
};

}  // namespace stax
