#pragma once

#include <span>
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

// Where a package's files are, or will be once it is materialised, with its patches.
[[nodiscard]] fs::path tree_of(const PackagePlan& package, const Store& store);
// That, or its `subdir`.
[[nodiscard]] fs::path root_of(const PackagePlan& package, const Store& store);

// Brings into the store what is not there yet, several packages at once. Returns each package's root.
std::vector<fs::path> materialise(std::span<const PackagePlan> packages, const FetchContext& context);

}  // namespace stax
