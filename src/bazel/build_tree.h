#pragma once

#include <set>
#include <string>

#include "compile/package_build.h"

// Takes files out of the folder of a configure, which will be gone when Bazel compiles them.
namespace stax {

// Where a file or folder of the sources or of the binary folder lies in the result. Empty for any other path.
[[nodiscard]] std::string place_in_result(const PackageBuild& build, const fs::path& path);

// The same in every store. A path into the build becomes one that an #include finds below kCollected.
[[nodiscard]] std::string without_local_paths(const PackageBuild& build, std::string text);

// Copies these files of the result into it, with all that they, or the words in `more`, may include. Gives the names
// that they include.
[[nodiscard]] std::set<std::string> collect_sources(const PackageBuild& build, const Strings& sources,
                                                    const std::string& more);

// Leaves in the result only its collected files and these folders, free of local paths. Gives whether the package's
// files have each of them as it is.
[[nodiscard]] bool finish_result(PackageBuild& build, Strings folders);

}  // namespace stax
