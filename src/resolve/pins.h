#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "resolve/locked_pins.h"

namespace stax {

// What a declaration is to be fetched as, and why.
struct Decision {
  Source asked;   // after overrides
  Source source;  // without a digest or a commit, it is left to the server; still a range if no version fits
  std::string tag;
  std::string resolved;  // what it became, if that is not what it says
  const Override* overridden_by = nullptr;
  const Entry* pinned_by = nullptr;
  bool is_locked = false;  // the lock has this very decision
};

// Decides each declaration's digest. In order: an override, a digest in the root's packages, the written digest,
// the lock, and what the publisher recorded.
class Pins {
 public:
  Pins(const Manifest& root, const Lock& lock, const ResolveOptions& options, const LockedPins& locked);

  // `declared` is the entry's source as the root sees it, and `condition` that of the path by which it was found.
  [[nodiscard]] Decision decide(const Entry& entry, const Source& declared, const PlatformCondition& condition,
                                const std::optional<Choice>& choice) const;

  [[nodiscard]] const Override* override_of(const Source& declared) const;
  [[nodiscard]] Source after_overrides(const Source& declared) const;
  // The entry of the root whose digest it takes, if any.
  [[nodiscard]] const Entry* root_pin(const Source& declared, const PlatformCondition& condition) const;
  [[nodiscard]] const Lock& lock() const { return lock_; }
  // What the lock has for a declaration, if anything.
  [[nodiscard]] const LockEntry* locked(const std::string& key, bool on_host = false) const;
  // Whether an optional declaration was not there when it was locked, and is not to be asked for again.
  [[nodiscard]] bool is_known_absent(const Entry& entry, const Source& declared) const;

 private:
  void take_locked_or_recorded(const Entry& entry, const Source& declared, bool on_host, Decision& decision) const;
  [[nodiscard]] bool is_locked(const Source& declared, bool on_host, const Decision& decision) const;

  const Lock& lock_;
  const ResolveOptions& options_;
  const LockedPins& locked_;
  std::unordered_map<std::string, const Override*> overrides_;
  std::map<Repository, std::vector<const Entry*>> root_pins_;
};

// What the lock notes about a decision.
[[nodiscard]] LockEntry lock_entry_for(const Decision& decision);

}  // namespace stax
