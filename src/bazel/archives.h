#pragma once

#include <optional>
#include <span>
#include <string>

#include "bazel/files.h"

namespace stax {

// One static library with the members and the symbols of all these. Nothing unless each is in GNU's format, with an
// index, and holds its members itself.
[[nodiscard]] std::optional<std::string> merged_archive(std::span<const std::string> archives);

// A label that links every member of an archive of `files`. It is a copy, which is written into `repository`.
[[nodiscard]] std::string whole_library(const std::string& archive, const BazelFiles& files,
                                        const fs::path& repository);

// Labels that link these libraries of `files`, whichever needs which. Bazel has no group of libraries, so the static
// ones become one, which is written into `repository`.
[[nodiscard]] Strings libraries_in_any_order(const Strings& libraries, const BazelFiles& files,
                                             const fs::path& repository, const std::string& target);

}  // namespace stax
