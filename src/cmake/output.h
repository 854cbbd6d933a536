#pragma once

#include <vector>

#include "base/input_record.h"
#include "cmake/on_demand.h"
#include "cmake/targets.h"

namespace stax {

// What one call of stax_add_packages() comes to.
struct CMakeCall {
  fs::path folder;                      // for this call's files
  fs::path root_manifest;               // whose lock decides for the whole build folder
  std::vector<CMakePackage> packages;   // in result order
  std::vector<Dependency> own_names;    // the caller's direct dependencies
  std::vector<std::size_t> load_order;  // indexes of `packages`, each after those that it needs
  OnDemand later;
  std::string library_that_calls;  // its name, if the top project has no stax.yaml
  bool denies_downloads = false;   // of subprojects
  fs::path lock_file;
  std::vector<Input> inputs;  // all that it was decided from

  // Whether CMake runs a package's own files, which may fail.
  [[nodiscard]] bool loads_packages() const;
};

// A new lock waits here, in the call's folder, until the packages' own files have run.
[[nodiscard]] inline fs::path pending_lock(const fs::path& folder) { return folder / "pending.lock"; }

// The first of them to be read is `<folder>/packages.cmake`, in the caller's scope.
[[nodiscard]] GeneratedFiles cmake_files(const CMakeCall& call);

}  // namespace stax
