#pragma once

#include <optional>

#include "base/reporter.h"
#include "bazel/cc_target.h"
#include "bazel/files.h"
#include "bazel/translation.h"
#include "usage/prebuilt.h"

namespace stax {

// A result of the store as a Bazel repository holds it.
struct BazelResult {
  const PrebuiltPackage& package;
  const BazelFiles& files;
  Translation translation;  // empty if its own build has compiled it
  Strings with_targets;     // the dependencies whose targets have the same names in Bazel as in their results
};

// Files that the rules need beside the result's own are written into `repository`.
[[nodiscard]] CcPackage rules_of_result(const BazelResult& result, const fs::path& repository, Reporter& reporter);

}  // namespace stax
