#pragma once

#include <map>
#include <string>
#include <vector>

#include "buildfiles/cmake_project.h"
#include "listfile/syntax.h"

namespace stax {

using ListFiles = std::map<std::string, std::vector<listfile::Invocation>>;

// One that many projects use, such as `uninstall` or `example`, so that it clashes in one build.
[[nodiscard]] bool is_common_target_name(std::string_view name);

// All mentions of the programs and custom targets with such a name that can be renamed safely: the name is written out
// wherever it means the target.
[[nodiscard]] std::vector<TargetMention> find_common_targets(const ListFiles& files);

}  // namespace stax
