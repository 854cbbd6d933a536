#pragma once

#include <optional>
#include <string_view>

#include "compile/package_build.h"
#include "launcher/settings.h"

// Hides from a build all of the machine that its exposure does not show.
namespace stax {

[[nodiscard]] inline fs::path toolchain_view(const PackageBuild& build) { return build.folder() / kToolchainView; }
[[nodiscard]] inline fs::path visible_libraries(const PackageBuild& build) { return toolchain_view(build) / "visible"; }

// Fills that folder, and gives the settings the flags that lead a compiler there.
void hide_machine(PackageBuild& build, LauncherSettings& settings);

// Has pkg-config find the build's dependencies, and the modules that it may see.
void set_pkg_config_path(PackageBuild& build);
// Lets it find one more, if the machine has that.
void show_module(const PackageBuild& build, const std::string& module);

// The file that the linker takes for this name, from `folders` or else from its own.
[[nodiscard]] std::optional<fs::path> find_library(const PackageBuild& build, std::string_view name,
                                                   Strings folders = {});

}  // namespace stax
