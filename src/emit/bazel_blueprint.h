#pragma once

#include <string>
#include <string_view>

#include "plan/blueprint.h"

// A blueprint as the attribute of a package's repository. Bazel fetches again whenever that changes, so it holds
// nothing of this machine, no position in a manifest and no other package's version.
namespace stax {

// `project` is the folder of the root's manifest. The result is ASCII, which Bazel passes on unchanged.
[[nodiscard]] std::string blueprint_attribute(const Blueprint& package, const fs::path& project);
[[nodiscard]] Blueprint parse_blueprint_attribute(std::string_view text, const fs::path& project);

}  // namespace stax
