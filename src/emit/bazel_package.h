#pragma once

#include <string>

#include "emit/bazel_files.h"
#include "plan/provision.h"

namespace stax {

// The BUILD file of a package's repository. It reaches other packages only through the hub of that name.
[[nodiscard]] std::string package_build_file(const Blueprint& package, const Provision& provision,
                                             const BazelFiles& files, const std::string& hub);

}  // namespace stax
