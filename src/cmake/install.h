#pragma once

#include <string>

#include "base/environment.h"
#include "base/reporter.h"
#include "cmake/output.h"

// What stax_install() does when the project is installed.

namespace stax {

// Where the packages of a call lie, which the call leaves in its folder.
void write_package_places(const CMakeCall& call, GeneratedFiles& files);

// `report` is what cmake/private/InstallPackages.cmake has found the targets to link. Gives the CMake code that
// installs the packages' shared libraries that they load, and the packages' licence files.
[[nodiscard]] std::string install_script(const fs::path& report, const Environment& environment, Reporter& reporter);

}  // namespace stax
