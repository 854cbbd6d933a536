#pragma once

#include "bazel/cc_target.h"
#include "bazel/files.h"

namespace stax {

// The targets of a package's description, or those that its include and lib folders stand for. Files that these need
// beside the package's own are written into `repository`.
[[nodiscard]] CcPackage described_rules(const PackagePlan& package, const PackageContents& contents,
                                        const BazelFiles& files, const fs::path& repository);

}  // namespace stax
