#pragma once

#include <sys/stat.h>
#include <sys/types.h>

#include <ctime>
#include <string_view>

#include "base/file.h"

// What the files of this folder need, and Linux and macOS do differently. The build takes os_linux.cpp or os_macos.cpp.
namespace stax {

// The "NAME=value" strings of this process, up to a null pointer.
[[nodiscard]] char** process_environ() noexcept;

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

[[nodiscard]] std::timespec change_time_of(const struct stat& status) noexcept;

}  // namespace stax
