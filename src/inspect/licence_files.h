#pragma once

#include "base/file.h"
#include "model/description.h"

namespace stax {

struct LicenceFiles {
  fs::path folder;
  Strings files;  // relative to it
};

// By their names, in a package's `root` or where packages are known to keep them. A package that is a `subdir` of a
// larger `tree` may have them in a folder above.
[[nodiscard]] LicenceFiles find_licence_files(const fs::path& root, const fs::path& tree);

}  // namespace stax
