#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/file.h"

// Small questions and requests to the operating system. posix/os.cpp has what Linux and macOS share.
namespace stax {

// Such as "Linux/x86_64", in the system's own words.
[[nodiscard]] std::string system_and_machine();
// The arguments of main() as UTF-8. It also keeps the standard streams from changing line ends.
[[nodiscard]] std::vector<std::string> start_program(int argc, char** argv);
// The "NAME=value" strings of this process.
[[nodiscard]] std::vector<std::string> process_variables();
[[nodiscard]] std::uint64_t process_id() noexcept;
// Whether `sudo` would give this process more rights.
[[nodiscard]] bool needs_sudo() noexcept;
// The running program's file, with all links resolved. Nothing if it is gone, or the system does not tell.
[[nodiscard]] std::optional<fs::path> executable_path();

enum class FileAccess : std::uint8_t { read, write, run };
// Windows runs a file by its suffix.
[[nodiscard]] bool may_access(const fs::path& path, FileAccess access);
// What may have to follow the name of a program to give the name of its file.
[[nodiscard]] std::vector<std::string> suffixes_to_try(std::string_view program);
[[nodiscard]] bool means_full_disk(int error_number) noexcept;

[[nodiscard]] std::optional<std::array<std::uint8_t, 16>> parse_ipv6_address(const std::string& text);

// Has this process killed when its parent ends, where the system offers that.
void end_with_parent() noexcept;

// Differs after each start of the machine. Empty where the system does not tell.
[[nodiscard]] const std::string& boot_id();
// A file whose content changes with boot_id(), for CMake, which can only read files. Only Linux has one.
[[nodiscard]] std::optional<fs::path> boot_id_file();

// When a file was created, which a copy of it does not share. Empty where the file system does not tell.
[[nodiscard]] std::string birth_of(const FileHandle& file);
// When the content or the status of what `path` leads to last changed. Nothing if there is no such file.
[[nodiscard]] std::optional<std::chrono::system_clock::time_point> change_time_of(const fs::path& path);
// Which file or folder stands at `path`, through links, and when it last changed. Empty if there is none. Throws if it
// cannot be told. The text is stored on disk.
[[nodiscard]] std::string change_stamp(const fs::path& path);

// Waits until the file would outlast a power cut. False, with errno set, if that fails.
[[nodiscard]] bool sync_file(const FileHandle& file) noexcept;
// Waits until the folder's list of names is on the disk, if the file system offers that.
void sync_names_in(const fs::path& folder);
// Waits until all files below `folder` are. Where it can, it syncs their whole file system, which is far quicker.
void sync_file_system(const fs::path& folder);

}  // namespace stax
