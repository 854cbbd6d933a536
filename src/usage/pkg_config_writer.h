#pragma once

#include <map>
#include <string>

#include "usage/prebuilt.h"

namespace stax {

// A .pc file for each name that the package answers to, by file name. They may lie anywhere, and need no --static.
// `packages` has its dependencies.
[[nodiscard]] std::map<std::string, std::string> pkg_config_files(const PrebuiltPackage& package,
                                                                  PrebuiltPackages packages);

// What the users of its default target do not get through those files.
[[nodiscard]] Strings lost_in_pkg_config(const PrebuiltPackage& package, PrebuiltPackages packages);

}  // namespace stax
