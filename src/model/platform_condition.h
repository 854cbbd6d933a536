#pragma once

#include <set>

#include "model/manifest.h"

namespace stax {

// The builds in which a package takes part. Two packages can get in each other's way only where their conditions meet.
class PlatformCondition {
 public:
  // That of the root: the target side of every build.
  [[nodiscard]] static PlatformCondition everywhere();

  // What is left of this condition at the far end of an entry, declared by a package's build for `built_for`.
  [[nodiscard]] PlatformCondition through(const Entry& entry, const Platform& built_for = {}) const;
  void add(const PlatformCondition& other) { cases_.insert(other.cases_.begin(), other.cases_.end()); }

  // Whether one build can have both on the same side.
  [[nodiscard]] bool meets(const PlatformCondition& other) const;
  // Whether one build can have both, on either side.
  [[nodiscard]] bool shares_a_build_with(const PlatformCondition& other) const;
  [[nodiscard]] bool only_on_host() const;

  friend bool operator==(const PlatformCondition&, const PlatformCondition&) = default;

 private:
  struct Case {
    std::set<Platform> not_target;
    std::set<Platform> not_host;
    bool host_side = false;
    Platform target;
    Platform host;

    [[nodiscard]] bool shares_a_build_with(const Case& other) const;
    friend auto operator<=>(const Case&, const Case&) = default;
  };

  [[nodiscard]] PlatformCondition narrowed(const std::vector<Platform>& platforms) const;

  std::set<Case> cases_;
};

}  // namespace stax
