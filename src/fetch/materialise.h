#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/environment.h"
#include "base/reporter.h"
#include "fetch/archive_client.h"
#include "git/git_client.h"
#include "oci/registry.h"
#include "plan/package_plan.h"

namespace stax {

class Verifier;

// Where files are fetched from and to.
struct FetchContext {
  Registry& registry;
  GitClient& git;
  ArchiveClient& archives;
  Verifier& verifier;
  const Store& store;
  const Environment& environment;
  Reporter& reporter;
  std::size_t jobs;
  Inputs inputs;  // for the files of local packages
};

// A package's files with what git would add to them. See derived_copy.h.
struct DerivedCopy {
  fs::path folder;                                             // the original's, if nothing was added
  std::vector<std::pair<std::string, std::string>> additions;  // by name and value, as inputs of a key
};

[[nodiscard]] DerivedCopy derived_copy_of(const PackagePlan& package, const Store& store);
// Where a package's files are, with its patches and those additions. Before it is materialised, this tells where they
// will be as far as that is known.
[[nodiscard]] fs::path tree_of(const PackagePlan& package, const Store& store);
// That, or its `subdir`.
[[nodiscard]] fs::path root_of(const PackagePlan& package, const Store& store);

// Brings into the store what is not there yet, several packages at once. Returns each package's root.
std::vector<fs::path> materialise(std::span<const PackagePlan> packages, const FetchContext& context);

}  // namespace stax
