#pragma once

#include <string>
#include <unordered_map>

#include "resolve/resolver.h"

namespace stax {

// What a lock still has to say. That leaves out what is being refreshed, and what a root pin decided, which lasts only
// as long as that line does. What an override decided counts only for that same override.
class LockedPins {
 public:
  LockedPins(const Lock& lock, const ResolveOptions& options);

  [[nodiscard]] bool has(const std::string& key) const { return lock_.packages.contains(key); }
  // The entry that was locked for this very source.
  [[nodiscard]] const LockEntry* for_source(const Source& source, bool overridden) const;
  // One that holds this tag, whether it was declared or chosen for a range.
  [[nodiscard]] const LockEntry* for_tag(const std::string& origin, const std::string& tag) const;
  [[nodiscard]] const Strings& tags_of(const std::string& origin) const;

 private:
  using Entries = std::unordered_map<std::string, const LockEntry*>;

  const Lock& lock_;
  Entries declared_;
  Entries overridden_;
  Entries by_tag_;
  std::unordered_map<std::string, Strings> tags_;
  Strings none_;
};

}  // namespace stax
