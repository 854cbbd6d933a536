#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

#include "base/os.h"
#include "base/posix/unix.h"
#include "base/text.h"

namespace stax {
namespace {

constexpr const char* kBootIdPath = "/proc/sys/kernel/random/boot_id";

}  // namespace

char** process_environ() noexcept { return environ; }

std::optional<fs::path> executable_path() {
  std::error_code error;
  fs::path path = fs::canonical("/proc/self/exe", error);
  if (error) return std::nullopt;
  return path;
}

SocketPair socket_pair() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) throw io_error("create", "a pipe");
  return {.ours = FileHandle(ends[0]), .theirs = FileHandle(ends[1])};
}

ssize_t send_some(const FileHandle& socket, std::string_view bytes) noexcept {
  return ::send(socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
}

short spawn_flags() noexcept { return 0; }

void end_with_parent() noexcept { ::prctl(PR_SET_PDEATHSIG, SIGKILL); }

const std::string& boot_id() {
  static const std::string id = [] {
    try {
      return std::string(split_once(read_file(kBootIdPath).value_or(""), '\n').first);
    } catch (const Error&) {
      return std::string();
    }
  }();
  return id;
}

std::optional<fs::path> boot_id_file() { return kBootIdPath; }

std::string birth_of([[maybe_unused]] const FileHandle& file) {
#ifdef STATX_BTIME  // older C libraries lack it
  struct statx status{};
  if (::statx(file.get(), "", AT_EMPTY_PATH, STATX_BTIME, &status) == 0 && (status.stx_mask & STATX_BTIME) != 0) {
    return fmt::format("{}.{:09}", status.stx_btime.tv_sec, status.stx_btime.tv_nsec);
  }
#endif
  return {};
}

std::timespec change_time_of(const struct stat& status) noexcept { return status.st_ctim; }

bool sync_file(const FileHandle& file) noexcept { return ::fsync(file.get()) == 0; }

void sync_file_system(const fs::path& folder) {
  if (::syncfs(FileHandle::open(folder, OpenMode::read).get()) != 0) throw io_error("write", folder);
}

}  // namespace stax
