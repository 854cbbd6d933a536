#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "compile/package_build.h"

// What a build may see of the machine.
namespace stax {

// What its `system` asks for. stax does not know the files of an apt or brew package, so those take everything.
[[nodiscard]] Exposure least_exposure(const PackagePlan& package);
[[nodiscard]] Strings system_modules(const PackagePlan& package);

// Sets the build's flags and the variables of pkg-config, so that it sees its dependencies and what its exposure
// allows.
void limit_exposure(PackageBuild& build);
// That also fills this folder with links to the toolchain's own files, in include/ and lib/.
[[nodiscard]] inline fs::path toolchain_view(const PackageBuild& build) { return build.folder() / "toolchain"; }

// The build's environment, but with all the machine's modules in view of pkg-config.
[[nodiscard]] Environment with_machine_modules(const PackageBuild& build);

// Where the linker looks.
[[nodiscard]] std::vector<fs::path> library_folders(const PackageBuild& build);
[[nodiscard]] std::optional<fs::path> find_library_in(const PackageBuild& build, const std::vector<fs::path>& folders,
                                                      std::string_view name);

}  // namespace stax
