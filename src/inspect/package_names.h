#pragma once

#include <string>
#include <vector>

#include "inspect/find_modules.h"
#include "inspect/package_contents.h"

namespace stax {

// From its entry, its manifest and its address, the likeliest first.
[[nodiscard]] Strings declared_names(const PackagePlan& package);

// Fills in the names that a package answers to, and those of its libraries. `contents` has all else.
void conclude_names(const PackagePlan& package, const PackageFiles& files, PackageContents& contents);

// Gives its components the names that CMake's find modules have for them, such as ZLIB::ZLIB.
void add_module_aliases(const std::string& package, PackageContents& contents);

// The names of a package whose files are not there yet.
[[nodiscard]] PackageNames guess_names(const PackagePlan& package);

// The versions that a build may take a package for: that of its manifest or tag, and that of its project().
[[nodiscard]] Strings versions_of(const PackagePlan& package, const PackageContents& contents);

[[nodiscard]] bool offers_something_to_link(const PackageContents& contents);

// The libraries that a target of a find module may stand for.
struct ModuleTarget {
  std::string name;
  Strings libraries;
};
[[nodiscard]] std::vector<ModuleTarget> targets_of(const FindModule& module);

}  // namespace stax
