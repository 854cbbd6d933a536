#pragma once

#include <string_view>
#include <vector>

#include "buildfiles/cmake_project.h"

namespace stax {

// Reads what _stax_offer_targets has listed, and adds what only `project` tells. Folders of headers are absolute, and
// links go by the targets' real names.
[[nodiscard]] std::vector<BuildTarget> read_target_list(std::string_view text, const CMakeProject& project,
                                                        const fs::path& root);

// `missing` lists the names with "::" that are no targets. One in the package's own namespace will never be.
void mark_unlinkable(std::vector<BuildTarget>& targets, std::string_view missing);

}  // namespace stax
