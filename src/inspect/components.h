#pragma once

#include <vector>

#include "model/component.h"
#include "plan/package_files.h"

// The components of a package that has no build of its own to ask.
namespace stax {

[[nodiscard]] LinkItem link_item_for(const Link& link);

// Those of its `targets`. Their paths are free of globs, and known to exist.
[[nodiscard]] std::vector<Component> described_components(const PackagePlan& package, const PackageFiles& files);
// The one of a library that the machine supplies. Its paths are absolute.
[[nodiscard]] Component provided_component(const PackagePlan& package, const ProvidedLibrary& library);
// Those of its include and lib folders. The first has the headers and every library, and each library has one too.
[[nodiscard]] std::vector<Component> conventional_components(const PackagePlan& package, const PackageFiles& files);

// Adds a component with the package's name that stands for `defaults`, unless a component or a tool has that name.
void add_default_component(const PackagePlan& package, const Strings& defaults, std::vector<Component>& components);

// For a file that `user` names, and that the package does not have.
[[nodiscard]] Error missing_file(const PackagePlan& package, const PackageFiles& files, const std::string& path,
                                 const std::string& user);

}  // namespace stax
