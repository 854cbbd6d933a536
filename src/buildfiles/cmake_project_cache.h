#pragma once

#include <string>

#include "base/json.h"
#include "buildfiles/cmake_project.h"
#include "store/store.h"

namespace stax {

[[nodiscard]] Json write_cmake_project(const CMakeProject& project);
// Throws Json::exception for what write_cmake_project did not give.
[[nodiscard]] CMakeProject parse_cmake_project(const Json& object);

// As read_cmake_project. If the files are in `store`, it notes the result beside them, and reads them only once.
[[nodiscard]] CMakeProject cached_cmake_project(const PackageFiles& files, const CMakeQuery& query, const Store& store);

}  // namespace stax
