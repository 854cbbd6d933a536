#pragma once

#include <span>
#include <vector>

#include "plan/blueprint.h"
#include "project/project.h"

namespace stax {

// Where a package's files are, or will be once it is materialised, with its patches.
[[nodiscard]] fs::path tree_of(const Blueprint& package, const Store& store);
// That, or its `subdir`.
[[nodiscard]] fs::path root_of(const Blueprint& package, const Store& store);

// Brings into the store what is not there yet, several packages at once. Returns each package's root.
std::vector<fs::path> materialise(std::span<const Blueprint> packages, Project& project);

}  // namespace stax
