#pragma once

#include <string>
#include <vector>

#include "model/graph.h"

namespace stax {

// Labels of @platforms.
[[nodiscard]] Strings constraints_of(const Platform& platform);
// For #if: whether the compiler builds for it.
[[nodiscard]] std::string macro_test_for(const Platform& platform);

// The platforms that a graph tells apart and that Bazel has constraints for, as a choice by system and then by
// processor. Each system also has a case for its other processors, and the first case is for all other systems.
class BazelPlatforms {
 public:
  explicit BazelPlatforms(const Graph& graph);

  [[nodiscard]] const std::vector<Platform>& cases() const noexcept { return cases_; }
  [[nodiscard]] std::size_t case_of(const Platform& platform) const;

  // The BUILD file of the hub's folder `.platforms`, which the aliases below refer to. It names the values of
  // newer_platforms.h only if @platforms is known to have them.
  [[nodiscard]] std::string settings(bool has_newer_constraints = false) const;
  // Declares `name` as an alias for `actual[i]` in case i. It has no select() if they are all the same.
  [[nodiscard]] std::string alias(const std::string& name, const Strings& actual) const;

 private:
  std::vector<Platform> cases_;
};

}  // namespace stax
