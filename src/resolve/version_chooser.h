#pragma once

#include <stax/error.h>

#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "resolve/no_fit.h"
#include "resolve/version_selection.h"

namespace stax {

// Turns ranges into tags. Which constraints there are depends on the versions chosen, so it guesses, and after each
// walk it reviews its choices against the constraints of that walk alone: those that an old choice brought are gone.
class VersionChooser {
 public:
  VersionChooser(const Policy& policy, const ResolveOptions& options, const LockedPins& locked, PackageSource& source);

  // What to read this source as in the next walk. Nothing means as written, or for a range that no version fits.
  [[nodiscard]] const std::optional<Choice>& choice_for(const Source& source, bool overridden);
  // A hint that choice_for will be asked.
  void expect(const Source& source, bool overridden);

  struct Review {
    std::vector<const Entry*> changed;  // one for each choice that changed; if there is any, the rest is not final
    std::optional<Error> error;
    Strings unmet;  // the keys of the sources that have no version
    Strings warnings;
  };
  [[nodiscard]] Review review(const Graph& graph, const std::vector<Requirement>& requirements);

 private:
  // The requirements that have one key, and what they come to together.
  struct RequirementGroup {
    std::string key;
    MergedRequirement merged;
    const std::optional<Choice>* choice = nullptr;  // null if they are all peers
    PlatformCondition condition;
    std::vector<const Requirement*> requirements;
  };
  struct Change {
    const Requirement* requirement = nullptr;  // the first of its group
    std::optional<Choice> choice;
  };

  [[nodiscard]] MergedRequirement merged_for(const Source& source, bool overridden) const;
  [[nodiscard]] bool is_lifted(const Source& source, bool overridden) const;
  [[nodiscard]] std::optional<Choice> guess(const Source& source, bool overridden);
  [[nodiscard]] std::vector<RequirementGroup> group_by_key(const std::vector<const Requirement*>& requirements,
                                                           const Graph& graph) const;
  void select_versions(const std::vector<const RequirementGroup*>& groups, RequirementPaths& paths, Review& review,
                       std::vector<Change>& changes);
  void apply(std::vector<Change> changes, Review& review);

  const Policy& policy_;
  const ResolveOptions& options_;
  const LockedPins& locked_;
  PackageSource& source_;
  VersionCatalog catalog_;
  VersionSelector selector_;
  std::unordered_map<std::string, std::optional<Choice>> choices_;  // by the source's key
  std::unordered_map<std::string, Strings> in_use_;                 // tags, by origin
  std::unordered_set<std::string> history_;
  bool cautious_ = false;
  int rounds_ = 0;
};

}  // namespace stax
