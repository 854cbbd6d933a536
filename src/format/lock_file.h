#pragma once

#include <stax/lock.h>

#include <cstdint>
#include <optional>

#include "base/inputs.h"

namespace stax {

// How far a command may go with a lock that cannot be read as it is. A newer format is always refused.
enum class LockRepair : std::uint8_t {
  none,
  merge,    // repair merge markers, keeping the pins that the two sides do not dispute
  rewrite,  // that, and take a damaged one as empty
};

struct StoredLock {
  Lock lock;
  bool repaired = false;  // then the file has to be written even if nothing moves
};

// Nothing if the file is missing or empty.
[[nodiscard]] std::optional<StoredLock> read_lock(const fs::path& file, LockRepair repair, const Inputs& inputs = {});

}  // namespace stax
