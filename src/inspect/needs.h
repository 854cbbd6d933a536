#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "inspect/package_contents.h"

namespace stax {

// A package of one build, as others may look for it.
struct Provider {
  const PackagePlan* plan = nullptr;
  const PackageContents* contents = nullptr;
};

struct GuessedNeed {
  std::size_t provider = 0;  // by its index
  bool required = false;
};

[[nodiscard]] bool answers(const PackageContents& contents, const BuildLookup& lookup);

// The package among `packages` that a build gets when it looks for something. Null if there is none.
[[nodiscard]] const Provider* provider_for(const BuildLookup& lookup, std::span<const Provider> packages);
// It is not for a program, nor for a part of the toolchain.
[[nodiscard]] bool is_for_a_library(const BuildLookup& lookup);
// For a message.
[[nodiscard]] std::string names_of(std::span<const BuildLookup> lookups);
// The libraries that a package requires, and that none of `packages` is.
[[nodiscard]] std::vector<BuildLookup> unmet_lookups(const PackageContents& package,
                                                     std::span<const Provider> packages);

// Those of `packages` that its build files look for. There are none if its entry has `needs`, which are dependencies.
[[nodiscard]] std::vector<GuessedNeed> guess_needs(const Provider& package, std::span<const Provider> packages);

// Indexes of `packages`, each after its dependencies and after what it needs. Where needs form a cycle, an optional one
// gives way. Otherwise the order stays.
[[nodiscard]] std::vector<std::size_t> order_by_needs(std::span<const Provider> packages);

}  // namespace stax
