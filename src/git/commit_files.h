#pragma once

#include <string>

#include "git/gitlinks.h"
#include "git/scratch_repository.h"
#include "store/lost_modes.h"

namespace stax {

// Writes the blobs of a commit as they are, which a checkout would not. A submodule becomes an empty folder.
// A commit that is past the limits of a package is refused before anything is written.
[[nodiscard]] LostModes write_commit(const ScratchRepository& repository, const std::string& commit,
                                     const fs::path& destination);
[[nodiscard]] Gitlinks read_gitlinks(const ScratchRepository& repository, const std::string& commit);

}  // namespace stax
