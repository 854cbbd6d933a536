#pragma once

#include <span>
#include <string>

#include "run/environment.h"

namespace stax {

// A program that runs a tool with its package's own environment: a POSIX shell script, or on Windows a shim. `package`
// is one of `packages`, and `roots` stands beside them.
[[nodiscard]] std::string launcher_script(const PackagePlan& package, const std::string& tool,
                                          std::span<const PackagePlan> packages, std::span<const fs::path> roots);

// One line for a POSIX shell. `word` is the value, already quoted.
[[nodiscard]] std::string sh_export(const std::string& name, const std::string& word, bool prepends);

// Code that a shell evaluates to make these changes.
[[nodiscard]] std::string sh_exports(std::span<const Assignment> assignments);
[[nodiscard]] std::string fish_exports(std::span<const Assignment> assignments);
[[nodiscard]] std::string powershell_exports(std::span<const Assignment> assignments);
// For a batch file. Throws if a value is one that cmd.exe cannot be given.
[[nodiscard]] std::string cmd_exports(std::span<const Assignment> assignments);

}  // namespace stax
