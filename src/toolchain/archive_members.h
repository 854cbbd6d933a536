#pragma once

#include <cstdint>
#include <functional>

#include "base/file.h"

namespace stax {

struct ArchivedObject {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

// Gives `visit` each object of a static library, until it returns false. False if the file is no whole archive.
bool visit_members(const fs::path& archive, const std::function<bool(const ArchivedObject&)>& visit);

}  // namespace stax
