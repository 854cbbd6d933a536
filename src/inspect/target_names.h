#pragma once

#include <span>
#include <string>

#include "buildfiles/default_target.h"
#include "inspect/package_contents.h"

// The names that a library's users know it by in CMake, such as ZLIB::ZLIB. They come from CMake's find module, from
// the package's export, or from an alias in its build.
namespace stax {

// One name for a library, or one for each library that the component only forwards to. It is empty if any has none.
[[nodiscard]] Strings upstream_names(const std::string& package, const PackageContents& contents,
                                     const Component& component);

// Describes the `libraries` of a package's own CMake files by their names alone. The component that has the package's
// name stands for `defaults`.
[[nodiscard]] PackageContents name_targets(const std::string& package, std::span<const CMakeTarget* const> libraries,
                                           std::span<const CMakeTarget* const> defaults, const Strings& namespaces,
                                           const PackageNames& names);
// What name_targets() calls a library. It is never a package's name.
[[nodiscard]] std::string component_name(const CMakeTarget& target);

// The name by which a project had best link the package's default target.
[[nodiscard]] std::string name_to_link(const PackagePlan& package, const PackageFiles& files,
                                       const PackageContents& contents, Linkage preferred);

}  // namespace stax
