#pragma once

#include <span>
#include <vector>

#include "buildfiles/cmake_project.h"

// Reading a package's files is only the first guess at what it looks for. The store notes what its real build has shown
// beyond that. Without the note, the next build finds the same out again.
namespace stax {

[[nodiscard]] std::vector<BuildLookup> observed_lookups(const PackagePlan& package, const Store& store);
void note_observed_lookups(const PackagePlan& package, std::span<const BuildLookup> lookups, const Store& store);

}  // namespace stax
