#pragma once

#include <string>

#include "git/scratch_repository.h"

namespace stax {

// Writes the blobs of a commit as they are, which a checkout would not. Returns the paths of its submodules.
// A commit that is past the limits of a package is refused before anything is written.
[[nodiscard]] Strings write_commit(const ScratchRepository& repository, const std::string& commit,
                                   const fs::path& destination);

}  // namespace stax
