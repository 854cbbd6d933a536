#pragma once

#include <span>
#include <string>

#include "run/environment.h"

namespace stax {

// A POSIX shell script that runs a tool with its package's own environment. `package` is one of `packages`, and
// `roots` stands beside them.
[[nodiscard]] std::string launcher_script(const PackagePlan& package, const std::string& tool,
                                          std::span<const PackagePlan> packages, std::span<const fs::path> roots);

// One line for a POSIX shell. `word` is the value, already quoted.
[[nodiscard]] std::string sh_export(const std::string& name, const std::string& word, bool prepends);

// Code that a shell evaluates to make these changes.
[[nodiscard]] std::string sh_exports(std::span<const Assignment> assignments);
[[nodiscard]] std::string fish_exports(std::span<const Assignment> assignments);

}  // namespace stax
