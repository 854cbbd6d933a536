#pragma once

#include <string_view>
#include <vector>

#include "base/fs.h"
#include "model/platform.h"

// What comes with the C library, the kernel and the compiler, as opposed to other libraries of the machine.
namespace stax {

// Those that a library may have forgotten to link, as -l takes them.
[[nodiscard]] std::vector<std::string_view> toolchain_libraries(const Platform& platform);
// Windows' own do not count, since other systems have separate libraries of the same names.
[[nodiscard]] bool is_toolchain_library(std::string_view name);
// Whether all in this folder comes with the compiler.
[[nodiscard]] bool is_compilers_folder(const fs::path& folder);

}  // namespace stax
