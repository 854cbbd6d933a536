#pragma once

#include <optional>
#include <string>
#include <vector>

#include "resolve/locked_pins.h"
#include "resolve/requirement.h"
#include "resolve/version_catalog.h"

namespace stax {

// All the declarations that spell one source the same way. They share an entry of the lock, and so a choice.
struct Claim {
  Source source;
  std::optional<Range> range;
  std::optional<Version> version;  // of a version tag
  Choice own;                      // what one that is not a range means by itself
  std::string locked_tag;
  int priority = 0;     // the lowest among its declarers
  bool is_new = false;  // since the lock was written
  bool soft = false;    // only peers make it, so it is met where possible

  [[nodiscard]] bool accepts(const Choice& choice) const;
};

struct Settlement {
  std::vector<std::optional<Choice>> choices;  // beside the claims; none for one that stands as written
  std::vector<std::size_t> outvoted;
  bool failed = false;
  bool tied = false;
};

// Finds versions for claims on one repository that can meet in a build.
class Negotiation {
 public:
  Negotiation(const Policy& policy, const ResolveOptions& options, const LockedPins& locked, VersionCatalog& catalog)
      : policy_(policy), options_(options), locked_(locked), catalog_(catalog) {}

  [[nodiscard]] Settlement settle(const std::vector<const Claim*>& claims) const;

 private:
  using Claims = std::vector<const Claim*>;

  [[nodiscard]] std::optional<Choice> pick(const Claims& claims, bool may_list = true) const;
  [[nodiscard]] std::optional<Choice> pick_with_peers(Claims claims, const Claims& all) const;
  [[nodiscard]] Settlement as_one(const Claims& claims) const;
  [[nodiscard]] Settlement with_duplicates(const Claims& claims) const;
  [[nodiscard]] Settlement by_priority(const Claims& claims, bool may_list) const;

  const Policy& policy_;
  const ResolveOptions& options_;
  const LockedPins& locked_;
  VersionCatalog& catalog_;
};

}  // namespace stax
