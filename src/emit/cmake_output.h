#pragma once

#include <span>

#include "emit/cmake_targets.h"

namespace stax {

// What one call of stax_add_packages() comes to.
struct CMakeCall {
  fs::path folder;                     // for this call's files
  std::vector<CMakePackage> packages;  // in result order
  std::vector<fs::path> inputs;        // editing one of these configures the project again
};

// The first of them to be read is `<folder>/packages.cmake`, in the caller's scope.
[[nodiscard]] GeneratedFiles cmake_files(const CMakeCall& call);

}  // namespace stax
