#pragma once

#include <map>
#include <string>

#include "compile/package_build.h"

namespace stax {

// Configures the project in `source` as the top one, with the toolchain, the dependencies and these options. `own` are
// the described targets of the package itself, if it has any.
void configure_with_cmake(PackageBuild& build, const fs::path& source,
                          const std::map<std::string, std::string>& options, const PrebuiltPackage* own = nullptr);
// That of the package, with its options. `settings` hold where those say nothing.
void configure_own_project(PackageBuild& build, const std::map<std::string, std::string>& settings = {});
// With no names, all of it.
void compile_with_cmake(PackageBuild& build, const Strings& targets);
[[nodiscard]] std::string cmake_program(const PackageBuild& build);

// Where the configure leaves what it has found out about each target.
[[nodiscard]] inline fs::path report_folder(const PackageBuild& build) { return build.folder() / "report"; }

}  // namespace stax
