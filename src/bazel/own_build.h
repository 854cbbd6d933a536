#pragma once

#include <map>
#include <string>

#include "bazel/files.h"

namespace stax {

// For a package with BUILD files of its own: those that stax writes in their place, by path. They gain the targets
// for `:files` and the tools, and their labels into the hub take this project's names.
[[nodiscard]] std::map<std::string, std::string> rewritten_build_files(const PackagePlan& package,
                                                                       const BazelFiles& files, const std::string& hub,
                                                                       const Inputs& inputs);

}  // namespace stax
