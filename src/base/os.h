#pragma once

#include <sys/stat.h>
#include <sys/types.h>

#include <chrono>
#include <ctime>
#include <optional>
#include <string>
#include <string_view>

#include "base/file.h"

// All that differs between operating systems. The build takes os_linux.cpp or os_macos.cpp; os.cpp has what they share.
namespace stax {

// The "NAME=value" strings of this process, up to a null pointer.
[[nodiscard]] char** process_environ() noexcept;
// The running program's file, with all links resolved. Nothing if it is gone, or the system does not tell.
[[nodiscard]] std::optional<fs::path> executable_path();

// Connected sockets, for talking to a child. Both close on exec.
struct SocketPair {
  FileHandle ours;
  FileHandle theirs;
};
[[nodiscard]] SocketPair socket_pair();
// As send(2) on our end of a pair, but it neither waits nor raises SIGPIPE. Do not also read from that end.
[[nodiscard]] ssize_t send_some(const FileHandle& socket, std::string_view bytes) noexcept;
// For posix_spawnattr_setflags, so that a child gets no socket that another thread is just creating.
[[nodiscard]] short spawn_flags() noexcept;

// Has this process killed when its parent ends, where the system offers that.
void end_with_parent() noexcept;

// Differs after each start of the machine. Empty where the system does not tell.
[[nodiscard]] const std::string& boot_id();
// A file whose content changes with boot_id(), for CMake, which can only read files. macOS has none.
[[nodiscard]] std::optional<fs::path> boot_id_file();

// When a file was created, which a copy of it does not share. Empty where the file system does not tell.
[[nodiscard]] std::string birth_of(const FileHandle& file);
[[nodiscard]] std::timespec change_time_of(const struct stat& status) noexcept;
// When the content or the status of what `path` leads to last changed. Nothing if there is no such file.
[[nodiscard]] std::optional<std::chrono::system_clock::time_point> change_time_of(const fs::path& path);
// Which file or folder stands at `path`, through links, and when it last changed. Empty if there is none. Throws if it
// cannot be told. The text is stored on disk.
[[nodiscard]] std::string change_stamp(const fs::path& path);

// Waits until the file would outlast a power cut. False, with errno set, if that fails.
[[nodiscard]] bool sync_file(const FileHandle& file) noexcept;
// Waits until the folder's list of names is on the disk, if the file system offers that.
void sync_names_in(const fs::path& folder);
// Waits until the whole file system that holds `folder` is: for many files, far quicker than one by one.
void sync_file_system(const fs::path& folder);

}  // namespace stax
