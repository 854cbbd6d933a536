#pragma once

#include <system_error>

#include "base/file.h"

namespace stax {

// Whether `path` exists and, with its links followed, lies in `folder`, which is canonical.
[[nodiscard]] inline bool leads_inside(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  const fs::path real = fs::canonical(path, error);
  return !error && stays_inside(real.lexically_relative(folder));
}

}  // namespace stax
