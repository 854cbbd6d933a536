#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/file.h"

// The system calls behind temporary.h. A temporary is locked while its handle is open, and can be renamed meanwhile.
namespace stax {

// Gives an empty handle, with errno set, if it fails.
[[nodiscard]] FileHandle create_locked_file(const fs::path& path, unsigned permissions);
// Gives an empty handle if the folder was removed before it could be locked.
[[nodiscard]] FileHandle create_locked_folder(const fs::path& path);
// It leaves what belongs to another user, and never fails.
void remove_unless_locked(const fs::path& path);

// None if the folder cannot be read.
[[nodiscard]] std::vector<std::string> names_starting_with(std::string_view prefix, const fs::path& folder);
// Gives `file` those permissions of `model` that are in `mask`, if `model` exists.
void take_permissions(const FileHandle& file, const fs::path& model, unsigned mask);

}  // namespace stax
