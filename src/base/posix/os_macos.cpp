#include <crt_externs.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <mach-o/dyld.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/sysctl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <system_error>

#include "base/os.h"
#include "base/posix/unix.h"

namespace stax {

// `environ` is there only for executables, and the library may be linked into a shared one.
char** process_environ() noexcept { return *::_NSGetEnviron(); }

std::optional<fs::path> executable_path() {
  std::uint32_t size = 0;
  ::_NSGetExecutablePath(nullptr, &size);
  std::string started_as(size, '\0');
  if (::_NSGetExecutablePath(started_as.data(), &size) != 0) return std::nullopt;
  std::error_code error;
  fs::path path = fs::canonical(started_as.c_str(), error);
  if (error) return std::nullopt;
  return path;
}

SocketPair socket_pair() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) throw io_error("create", "a pipe");
  SocketPair pair{.ours = FileHandle(ends[0]), .theirs = FileHandle(ends[1])};
  const int on = 1;
  if (::fcntl(ends[0], F_SETFD, FD_CLOEXEC) != 0 || ::fcntl(ends[1], F_SETFD, FD_CLOEXEC) != 0 ||
      ::setsockopt(ends[0], SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on) != 0) {
    throw io_error("create", "a pipe");
  }
  return pair;
}

// MSG_DONTWAIT does not keep a send from waiting here.
ssize_t send_some(const FileHandle& socket, std::string_view bytes) noexcept {
  if (::fcntl(socket.get(), F_SETFL, O_NONBLOCK) != 0) return -1;
  return ::send(socket.get(), bytes.data(), bytes.size(), 0);
}

// A socket is marked close-on-exec only after it exists, so the child gets just the descriptors that it is given.
short spawn_flags() noexcept { return POSIX_SPAWN_CLOEXEC_DEFAULT; }

void end_with_parent() noexcept {}

const std::string& boot_id() {
  static const std::string id = [] {
    std::array<char, 64> uuid{};
    std::size_t size = uuid.size() - 1;
    return std::string(::sysctlbyname("kern.bootsessionuuid", uuid.data(), &size, nullptr, 0) == 0 ? uuid.data() : "");
  }();
  return id;
}

std::optional<fs::path> boot_id_file() { return std::nullopt; }

std::string birth_of(const FileHandle& file) {
  struct stat status{};
  if (::fstat(file.get(), &status) != 0 || status.st_birthtimespec.tv_sec <= 0) return {};
  // A copy in the Finder keeps the time of birth, but not the inode.
  return fmt::format("{}.{:09}-{}", status.st_birthtimespec.tv_sec, status.st_birthtimespec.tv_nsec, status.st_ino);
}

std::timespec change_time_of(const struct stat& status) noexcept { return status.st_ctimespec; }

// fsync leaves the data in the drive's cache. It is for the file systems that offer no more.
bool sync_file(const FileHandle& file) noexcept {
  if (::fcntl(file.get(), F_FULLFSYNC) == 0) return true;
  return (errno == ENOTSUP || errno == ENOTTY || errno == EINVAL) && ::fsync(file.get()) == 0;
}

void sync_file_system(const fs::path& folder) {
  const int error = ::sync_volume_np(folder.c_str(), SYNC_VOLUME_FULLSYNC | SYNC_VOLUME_WAIT);
  if (error != 0) throw io_error("write", folder, error > 0 ? error : errno);
}

}  // namespace stax
