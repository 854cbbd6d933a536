#pragma once

#include <string>

#include "compile/observer.h"

namespace stax {

// The arguments that have CMake write each command that it runs into `file`.
[[nodiscard]] Strings trace_arguments(const fs::path& file);

// Tells the observer what the configure in `binary` has read, looked for and downloaded. `unfound_packages` are those
// of find_package, which only a configure that has come to its end can tell. Gives whether the project has failed on
// purpose, by a message.
bool read_trace(const fs::path& file, const fs::path& binary, const std::optional<Strings>& unfound_packages,
                Observer& observer);

// ExternalProject downloads while the package compiles. This takes back those that have not come to it.
void forget_unused_downloads(const fs::path& binary, Observer& observer);

}  // namespace stax
