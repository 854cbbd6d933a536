#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "base/environment.h"
#include "base/file.h"
#include "base/reporter.h"
#include "model/description.h"

namespace stax {

// What a push publishes of a folder.
struct FileList {
  Strings files;  // with links, in the order of the layer
  std::set<std::string> folders;
  std::uint64_t bytes = 0;
};

// Leaves out stax's and git's own files, what .staxignore names, and the absolute paths in `leave_out`. Unless
// .staxignore takes them in, it also leaves out CMake's build folders and the hidden files that git ignores, and warns
// of the other files that git ignores.
[[nodiscard]] FileList files_to_publish(const fs::path& folder, const std::vector<fs::path>& leave_out,
                                        const Environment& environment, Reporter& reporter);

}  // namespace stax
