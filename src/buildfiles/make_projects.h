#pragma once

#include <string>

#include "buildfiles/cmake_project.h"

// Projects that make builds, with or without a configure script before it.
namespace stax {

// The name of an option is its flag, such as --disable-docs.
[[nodiscard]] CMakeProject read_autotools_project(const PackageFiles& files, const Strings& package_names);
[[nodiscard]] CMakeProject read_make_project(const PackageFiles& files);

// It need not exist yet: autoreconf makes `configure`.
[[nodiscard]] std::string configure_script(const PackagePlan& package, const PackageFiles& files);
[[nodiscard]] bool is_autotools_project(const PackagePlan& package, const PackageFiles& files);
// The one that make would read. Empty if there is none.
[[nodiscard]] std::string top_makefile(const PackageFiles& files);

}  // namespace stax
