#pragma once

#include <functional>
#include <optional>
#include <string>

#include "inspect/package_contents.h"

namespace stax {

struct BuildSystem {
  PackageContents::Kind kind = PackageContents::Kind::cmake_project;
  std::string folder;  // of the top CMakeLists.txt

  friend bool operator==(const BuildSystem&, const BuildSystem&) = default;
};

// Reads the CMake project in a folder of the package.
using CMakeReader = std::function<CMakeProject(const std::string& folder)>;

// The one place that chooses which of a package's own builds is run. It gives nothing if there is none that `tool` can
// run, or if the package's headers or prebuilt libraries need no build.
[[nodiscard]] std::optional<BuildSystem> choose_build_system(const PackagePlan& package, const PackageFiles& files,
                                                             BuildTool tool, const CMakeReader& read);

}  // namespace stax
