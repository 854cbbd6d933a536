#pragma once

#include <string>
#include <vector>

#include "compile/package_build.h"

// A build tells its usage requirements with paths of its own folder, of the install prefix and of the store. These
// functions turn them into items that hold wherever the result comes to lie, and collect the files that they name.
namespace stax {

// Whether -lNAME means the component's library.
[[nodiscard]] bool has_library(const Component& component, const std::string& name);

// The text with ${root} in place of each such path.
[[nodiscard]] std::string portable_text(const PackageBuild& build, std::string text);

void add_compile_item(const PackageBuild& build, CompileItem item, Component& component);
// A library of a dependency becomes that dependency's component.
void add_link_item(const PackageBuild& build, LinkItem item, std::vector<LinkItem>& line);

// In a result, a dependency goes by its key, and its default component by no name. The rest is taken from `pattern`.
[[nodiscard]] LinkItem link_to(const PrebuiltPackage& dependency, const std::string& component, LinkItem pattern = {});

}  // namespace stax
