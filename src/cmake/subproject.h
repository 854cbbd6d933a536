#pragma once

#include "project/build.h"

namespace stax {

// The packages of a manifest that is not the root's, planned so that the build holds one copy of each: what the
// root's graph has comes from there, and the rest from the subproject's own lock. It writes no lock.
class Subproject {
 public:
  Subproject(Project& root, const Resolution& root_resolution, const fs::path& manifest, const BuildRequest& request);
  Subproject(const Subproject&) = delete;
  Subproject& operator=(const Subproject&) = delete;
  ~Subproject() = default;

  [[nodiscard]] const Build& build() const noexcept { return build_; }
  [[nodiscard]] const std::vector<Dependency>& dependencies() const noexcept { return dependencies_; }
  // The edges of its manifest, each with its own name for the package.
  [[nodiscard]] const std::vector<std::pair<const Edge*, std::string>>& declared() const noexcept { return declared_; }

 private:
  Package joint_root_;  // the root's entries, and then the subproject's
  Build build_;
  std::vector<Dependency> dependencies_;
  std::vector<std::pair<const Edge*, std::string>> declared_;
};

}  // namespace stax
