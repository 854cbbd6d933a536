#pragma once

#include <cstddef>

#include "base/file.h"

// One limit for the compilers of all builds that run at once. A slot is the lock on a file, so it is free again however
// its holder ends.
namespace stax {

void create_job_slots(const fs::path& folder, std::size_t count);
// Waits for a free one, which is held for as long as the handle lives.
[[nodiscard]] FileHandle take_job_slot(const fs::path& folder, std::size_t count);

}  // namespace stax
