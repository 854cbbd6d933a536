#pragma once

#include "compile/package_build.h"
#include "usage/pkg_config_file.h"

// What the .pc files that a build has installed say.
namespace stax {

// Lists them in the result, each with those of the result's components that it links.
void describe_modules(PackageBuild& build);

// The installed folders that they name for headers.
[[nodiscard]] Strings header_folders_of_modules(const PackageBuild& build);

// Gives the components all that pkg-config would print for their modules. Returns the names of those components.
Strings read_module_usage(PackageBuild& build);

// What pkg-config prints for linking a module of the machine. Nothing if there is no such module.
[[nodiscard]] std::optional<std::vector<LinkItem>> link_line_of_machine_module(PackageBuild& build,
                                                                               const std::string& module);

}  // namespace stax
