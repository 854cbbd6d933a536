#pragma once

#include <string>

#include "base/file.h"
#include "catalog/row.h"

namespace stax {

// The row is named after its file. Each entry that it can give is checked here, so an error has the row's own line.
[[nodiscard]] Row parse_row(const std::string& bytes, const fs::path& file);

}  // namespace stax
