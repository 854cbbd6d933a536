#pragma once

#include <span>
#include <string>
#include <vector>

#include "import/findings.h"
#include "import/project_submodules.h"

namespace stax {

// How the project is taken to be configured.
struct CMakeSetup {
  std::string system;
  bool has_tests = false;
};

// What the project's CMake code asks for under one setup.
struct CMakeReading {
  Findings findings;
  std::vector<fs::path> vcpkg_overlays;
};

// `file` is a CMakeLists.txt, or a file that one includes.
[[nodiscard]] CMakeReading read_cmake_once(const fs::path& file, const CMakeSetup& setup,
                                           std::span<const ProjectSubmodule> submodules);

}  // namespace stax
