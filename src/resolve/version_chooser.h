#pragma once

#include <span>
#include <string>
#include <vector>

#include "resolve/activations.h"
#include "resolve/version_selection.h"

namespace stax {

// What the policy makes of the requirements on one repository that can meet in a build.
struct Ruling {
  // Those that share an entry of the lock.
  struct Group {
    std::vector<const Use*> uses;
    MergedRequirement merged;
    PlatformCondition condition;
  };

  std::vector<Group> groups;
  VersionSelection selection;     // beside the groups
  bool has_lost_a_voter = false;  // under `priority`, the lock has a key on this repository that nothing declares

  // Whether it took `duplicate` or `priority`.
  [[nodiscard]] bool is_relaxed(const Policy& policy) const;
  // One for each declaration that was outvoted.
  [[nodiscard]] Strings warnings(const Activations& paths) const;
};

// Chooses for one repository at a time, whatever the chosen version itself needs.
class VersionChooser {
 public:
  VersionChooser(const Policy& policy, const ResolveOptions& options, const LockedPins& locked, VersionCatalog& catalog)
      : policy_(policy), locked_(locked), selector_(policy, options, locked, catalog) {}

  [[nodiscard]] MergedRequirement merged_for(const Requirement& requirement) const;
  // Throws if it needs the repository's tags, and cannot list them.
  [[nodiscard]] std::vector<Ruling> choose(std::span<const Use* const> on_one_origin) const;

 private:
  [[nodiscard]] std::vector<Ruling::Group> grouped(std::span<const Use* const> uses) const;
  [[nodiscard]] bool has_lost_a_voter(std::span<const Use* const> uses) const;
  void add_to(Ruling::Group& group, const Use& use) const;

  const Policy& policy_;
  const LockedPins& locked_;
  VersionSelector selector_;
};

}  // namespace stax
