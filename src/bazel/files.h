#pragma once

#include <map>
#include <string>

#include "base/inputs.h"
#include "plan/package_plan.h"

namespace stax {

// A package's files as its Bazel repository holds them. Links are resolved, because a sandbox or a remote worker
// sees only declared files. Unless the package is built by them, BUILD files are left out, because each would cut its
// folder off from the targets.
struct BazelFiles {
  // Where they lie in the repository. A folder of their own keeps their names apart from those of the targets.
  std::string folder;
  std::map<std::string, fs::path> sources;  // the real file for each path inside the package
  Strings unnameable;                       // left out, as no label can name them
  bool local = false;

  [[nodiscard]] static BazelFiles list(const PackagePlan& package, const fs::path& root, bool has_own_build,
                                       const Inputs& inputs);

  // Copies the files. Those of a local package are linked instead, so that Bazel sees edits.
  void place_in(const fs::path& repository) const;
};

[[nodiscard]] inline bool is_build_file(std::string_view name) { return name == "BUILD" || name == "BUILD.bazel"; }

}  // namespace stax
