#pragma once

#include <set>
#include <span>
#include <string>

#include "base/input_record.h"

namespace stax {

// The paths that a repository rule has to watch, for a run that had these inputs. Some may not exist. One that ends in
// "/" stands for the names in a folder, and one that ends in "/." for the folder being there.
[[nodiscard]] std::set<std::string> bazel_watches(std::span<const Input> inputs);

}  // namespace stax
