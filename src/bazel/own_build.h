#pragma once

#include "base/reporter.h"
#include "bazel/build_file.h"
#include "bazel/hub.h"

namespace stax {

// For a package with BUILD files of its own: those that stax writes in their place. They load their rules from the hub,
// their labels lead to the locked packages, and they gain the default target and those for `:files` and the tools.
[[nodiscard]] BuildFiles rewritten_build_files(const PackagePlan& package, const BazelFiles& files, const HubView& hub,
                                               Reporter& reporter);

}  // namespace stax
