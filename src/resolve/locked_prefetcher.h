#pragma once

#include <string>
#include <unordered_set>

#include "resolve/place.h"

namespace stax {

// Tells the source all that the lock foresees below a declaration, so that a deep graph costs one round trip.
class LockedPrefetcher {
 public:
  LockedPrefetcher(const Package& root, const Pins& pins, PackageSource& source, const ResolveOptions& options)
      : root_(root), pins_(pins), source_(source), options_(options) {}

  void announce(const std::string& key, bool on_host, std::size_t depth = 1);

 private:
  void announce_below(const LocalPath& local, bool on_host, std::size_t depth);

  const Package& root_;
  const Pins& pins_;
  PackageSource& source_;
  const ResolveOptions& options_;
  std::unordered_set<const LockEntry*> announced_;
};

}  // namespace stax
