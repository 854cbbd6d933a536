#pragma once

#include <vector>

#include "base/environment.h"
#include "import/findings.h"

namespace stax {

// What `stax import` reads in a folder when it is given no file.
[[nodiscard]] std::vector<fs::path> importable_files(const fs::path& folder);

// Each by the reader for its name. The paths are absolute, and a folder stands for its importable files.
[[nodiscard]] Findings read_project_files(const std::vector<fs::path>& paths, const Environment& environment);

// Whether the files of a folder ask for any library. Those that cannot be read count, since an import explains them.
[[nodiscard]] bool has_something_to_import(const fs::path& folder, const Environment& environment);

}  // namespace stax
