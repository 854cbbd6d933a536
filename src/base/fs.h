#pragma once

#include <filesystem>

// stax::fs, in which a path is UTF-8 text with forward slashes on every system. That is std::filesystem, except on
// Windows. The two functions convert at the border to include/, whose paths are always the standard's.
#ifdef _WIN32

#include "base/windows/filesystem.h"

#else

namespace stax {

namespace fs = std::filesystem;

[[nodiscard]] inline fs::path from_standard(std::filesystem::path path) { return path; }
[[nodiscard]] inline std::filesystem::path to_standard(fs::path path) { return path; }

}  // namespace stax

#endif
