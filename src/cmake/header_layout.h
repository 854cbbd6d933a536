#pragma once

#include <string>

#include "buildfiles/cmake_project.h"

namespace stax {

// A subproject's headers, linked to where its install rules would put them. Paths are absolute.
struct HeaderLayout {
  Strings folders;        // of links
  Strings plain_folders;  // of the package's own, in which the headers stand as its own code includes them
  Strings headers;        // relative to `folders`
};

// Makes `folder` anew. `root` and `binary` are what kSourceRoot and kBinaryRoot stand for.
[[nodiscard]] HeaderLayout lay_out_headers(const CMakeProject& project, const fs::path& root, const fs::path& binary,
                                           const fs::path& folder);

}  // namespace stax
