#pragma once

#include <string>
#include <string_view>

#include "base/json.h"
#include "plan/package_plan.h"

// A plan as a file of the hub, for the package's repository. Bazel fetches again whenever that changes, so it
// holds nothing of this machine, no position in a manifest and no other package's version.
namespace stax {

// For a hub that is damaged. It works in every version of Bazel.
inline constexpr std::string_view kFetchAllAgain = "run `bazel clean --expunge`";

// `project` is the folder of the root's manifest.
[[nodiscard]] Json write_plan(const PackagePlan& package, const fs::path& project);
[[nodiscard]] PackagePlan parse_plan(const Json& object, const fs::path& project);

}  // namespace stax
