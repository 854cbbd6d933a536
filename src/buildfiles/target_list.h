#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "buildfiles/cmake_project.h"

namespace stax {

// A target's properties, by CMake's names for them.
using TargetProperties = std::map<std::string, std::string, std::less<>>;

// Reads lines of PROPERTY=value. The property NAME starts each target.
[[nodiscard]] std::vector<TargetProperties> parse_target_list(std::string_view text);

// Adds what only `project` tells. Folders of headers are absolute, and links go by the targets' real names.
[[nodiscard]] std::vector<CMakeTarget> configured_targets(const std::vector<TargetProperties>& list,
                                                          const CMakeProject& project, const fs::path& root);

// `missing` lists the names with "::" that are no targets. One in the package's own namespace will never be.
void mark_unlinkable(std::vector<CMakeTarget>& targets, std::string_view missing);

}  // namespace stax
