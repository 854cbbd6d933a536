#pragma once

#include <span>

#include "import/cmake_reading.h"

namespace stax {

// Reads the project for each of the main systems, with its tests and without them. What only some of those readings
// want has `platforms`, or is for tests.
[[nodiscard]] CMakeReading read_cmake_lists(const fs::path& file, std::span<const ProjectSubmodule> submodules);

}  // namespace stax
