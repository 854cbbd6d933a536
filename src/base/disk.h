#pragma once

#include <string>
#include <string_view>

#include "base/file.h"

// What it takes to get through a power cut.
namespace stax {

inline constexpr std::string_view kBootIdFile = "/proc/sys/kernel/random/boot_id";

// Differs after each start of the machine. Empty where the system does not tell.
[[nodiscard]] const std::string& boot_id();

// When a file was created, which a copy of it does not share. Empty where the file system does not tell.
[[nodiscard]] std::string birth_of(const FileHandle& file);

// Waits until the folder's list of names is on the disk, if the file system offers that.
void sync_names_in(const fs::path& folder);
// Waits until the whole file system that holds `folder` is: for many files, far quicker than one by one.
void sync_file_system(const fs::path& folder);

}  // namespace stax
