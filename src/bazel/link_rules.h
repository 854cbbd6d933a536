#pragma once

#include <set>
#include <vector>

#include "bazel/cc_target.h"
#include "bazel/files.h"

namespace stax {

// Spells link lines for Bazel, which has dependencies, files and flags, but no order among the three.
class LinkRules {
 public:
  // Files that the rules need beside `files` are written into `repository`.
  LinkRules(const PackagePlan& package, const BazelFiles& files, const fs::path& repository)
      : package_(package), files_(files), repository_(repository) {}

  // Gives the rule the component's library and its link line.
  void add(const Component& component, CcTarget& rule);
  // When all the package's rules are there. In Bazel, how a library is linked is a property of that library.
  void finish(std::vector<CcTarget>& rules) const;

  // What Bazel cannot say.
  [[nodiscard]] const Strings& lost() const noexcept { return lost_; }

 private:
  void add_component(const LinkItem& item, bool is_in_group, CcTarget& rule);
  void add_flag(const LinkItem& item, CcTarget& rule);

  const PackagePlan& package_;
  const BazelFiles& files_;
  const fs::path& repository_;
  std::set<std::string> linked_whole_;
  std::vector<Strings> groups_;
  Strings lost_;
};

}  // namespace stax
