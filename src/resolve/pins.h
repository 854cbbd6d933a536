#pragma once

#include <map>
#include <string>
#include <vector>

#include "resolve/resolver.h"

namespace stax {

// What a declaration is to be fetched as, and why.
struct Decision {
  Source source;  // a reference without a digest is left to the registry
  std::string tag;
  const Override* overridden_by = nullptr;
  const Entry* pinned_by = nullptr;
  bool is_locked = false;  // the lock has this very decision
};

// Decides each declaration's digest. In order: an override, a digest in the root's packages, the written digest,
// the lock, and what the publisher recorded.
class Pins {
 public:
  Pins(const Manifest& root, const Lock& lock, const ResolveOptions& options);

  // `key` is the entry's key in the lock, and `reach` that of the path by which it was found.
  [[nodiscard]] Decision decide(const Entry& entry, const std::string& key, const Reach& reach) const;

 private:
  [[nodiscard]] const Entry* root_pin(const Entry& entry, const Reference& reference, const Reach& reach) const;
  [[nodiscard]] std::optional<Digest> locked_digest(const Reference& reference, bool overridden) const;

  const Lock* lock_;
  const ResolveOptions* options_;
  std::map<Repository, const Override*> overrides_;
  std::map<Repository, std::vector<const Entry*>> root_pins_;
  std::map<std::string, Digest> locked_overrides_;  // by what they lead to
};

// What the lock notes about a decision.
[[nodiscard]] LockEntry lock_entry_for(const Decision& decision);

}  // namespace stax
