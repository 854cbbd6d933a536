#pragma once

#include <optional>
#include <string>
#include <vector>

#include "resolve/locked_pins.h"
#include "resolve/requirement.h"
#include "resolve/version_catalog.h"

namespace stax {

// All the declarations that spell one source the same way. They share an entry of the lock, and so a choice.
struct MergedRequirement {
  Source source;
  const Range* range = nullptr;
  std::optional<Version> version;  // of a version tag
  Choice own;                      // what one that is not a range means by itself
  std::string locked_tag;
  int priority = 0;     // the lowest among its declarers
  bool is_new = false;  // since the lock was written
  bool soft = false;    // only peers have it, so it is met where possible

  [[nodiscard]] bool accepts(const Choice& choice) const;
};

struct VersionSelection {
  std::vector<std::optional<Choice>> choices;  // beside the requirements; none for one that stands as written
  std::vector<std::size_t> outvoted;
  bool failed = false;
  bool tied = false;
};

// Finds versions for requirements on one repository that can meet in a build.
class VersionSelector {
 public:
  VersionSelector(const Policy& policy, const ResolveOptions& options, const LockedPins& locked,
                  VersionCatalog& catalog)
      : policy_(policy), options_(options), locked_(locked), catalog_(catalog) {}

  // `is_as_voted` says that no declaration of the lock is gone, which might have outvoted one of these.
  [[nodiscard]] VersionSelection select(const std::vector<const MergedRequirement*>& requirements,
                                        bool is_as_voted) const;

 private:
  using Requirements = std::vector<const MergedRequirement*>;

  [[nodiscard]] std::optional<Choice> pick(const Requirements& requirements, bool may_list = true) const;
  [[nodiscard]] std::optional<Choice> pick_with_peers(Requirements requirements, const Requirements& all) const;
  [[nodiscard]] VersionSelection as_one(const Requirements& requirements) const;
  [[nodiscard]] VersionSelection with_duplicates(const Requirements& requirements) const;
  [[nodiscard]] VersionSelection by_priority(const Requirements& requirements, bool may_list) const;

  const Policy& policy_;
  const ResolveOptions& options_;
  const LockedPins& locked_;
  VersionCatalog& catalog_;
};

}  // namespace stax
