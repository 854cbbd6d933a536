#pragma once

#include <string>
#include <string_view>

#include "plan/package_plan.h"

// A plan as a file of the hub, for the package's repository. Bazel fetches again whenever that changes, so it
// holds nothing of this machine, no position in a manifest and no other package's version.
namespace stax {

// `project` is the folder of the root's manifest.
[[nodiscard]] std::string write_plan(const PackagePlan& package, const fs::path& project);
[[nodiscard]] PackagePlan parse_plan(std::string_view text, const fs::path& project);

}  // namespace stax
