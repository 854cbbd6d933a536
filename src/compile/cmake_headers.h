#pragma once

#include "compile/cmake_report.h"

namespace stax {

// Finds where the users of a CMake target get its own headers. The package has been installed.
class HeaderFinder {
 public:
  HeaderFinder(const PackageBuild& build, const CMakeReport& report);

  // `passed_on` are the include folders that the target gives every user in the package's build.
  [[nodiscard]] Strings folders_for(const CMakeTarget& library, const Strings& passed_on) const;

 private:
  [[nodiscard]] Strings installed_folders_for(const fs::path& folder) const;
  [[nodiscard]] Strings folders_of_installed_target(const CMakeTarget& library) const;

  const PackageBuild& build_;
  const CMakeReport& report_;
  Strings installed_headers_;
  Strings module_folders_;
};

}  // namespace stax
