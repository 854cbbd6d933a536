#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "inspect/package_contents.h"

namespace stax {

// What a package needs, by its index among the plans.
struct NeededPackage {
  std::size_t package = 0;
  Dependency edge;
};

// Which packages of a build are compiled on their own, and in which order.
struct CompilePlan {
  // These stand beside the plans.
  std::vector<PackageContents> contents;
  std::vector<std::vector<NeededPackage>> needs;
  std::vector<bool> is_compiled;

  std::vector<std::size_t> order;  // each after what it needs
};

// `policy` holds where an entry does not say. Without one there is no build that could take a subproject, so all that
// has sources is compiled.
[[nodiscard]] CompilePlan plan_compiling(std::span<const PackagePlan> packages, std::span<const fs::path> roots,
                                         std::optional<BuildMode> policy, const Store& store, const Inputs& inputs);

}  // namespace stax
