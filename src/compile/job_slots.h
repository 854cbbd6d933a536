#pragma once

#include <cstddef>

#include "base/temporary.h"

namespace stax {

// One limit for the compilers of all builds that run at once. As with make's jobserver, a pipe holds a token for each
// job. Few versions of ninja can read that, so each compiler runs through a launcher that does.
class JobSlots {
 public:
  // `parent` is for a temporary folder.
  JobSlots(const fs::path& parent, std::size_t count);

  [[nodiscard]] std::size_t count() const noexcept { return count_; }
  // Runs its arguments once a slot is free.
  [[nodiscard]] fs::path launcher() const { return folder_.path() / "in-slot"; }

 private:
  TemporaryFolder folder_;
  std::size_t count_;
  FileHandle pipe_;
};

}  // namespace stax
