#pragma once

#include <string>

#include "buildfiles/cmake_project.h"

// What Meson's and Autoconf's files look for, and their extras. They are searched for text, and not followed.
namespace stax {

[[nodiscard]] CMakeProject read_meson_project(const PackageFiles& files, const Strings& package_names);
// The name of an option is its flag, such as --disable-docs.
[[nodiscard]] CMakeProject read_autotools_project(const PackageFiles& files, const Strings& package_names);

// It need not exist yet: autoreconf makes `configure`.
[[nodiscard]] std::string configure_script(const PackagePlan& package, const PackageFiles& files);
[[nodiscard]] bool is_autotools_project(const PackagePlan& package, const PackageFiles& files);

}  // namespace stax
