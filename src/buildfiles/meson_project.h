#pragma once

#include "buildfiles/cmake_project.h"

namespace stax {

// What its files look for under these options, and its extras.
[[nodiscard]] CMakeProject read_meson_project(const PackageFiles& files, const Strings& package_names,
                                              const std::map<std::string, std::string>& options);

}  // namespace stax
