#include "base/os.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>
#include <tuple>

namespace stax {

std::optional<std::chrono::system_clock::time_point> change_time_of(const fs::path& path) {
  using std::chrono::system_clock;
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) return std::nullopt;
  const std::timespec changed = change_time_of(status);
  return system_clock::from_time_t(changed.tv_sec) +
         std::chrono::duration_cast<system_clock::duration>(std::chrono::nanoseconds(changed.tv_nsec));
}

std::string change_stamp(const fs::path& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) {
    if (errno != ENOENT && errno != ENOTDIR && errno != EINVAL) throw io_error("read", path);
    return {};
  }
  const std::timespec changed = change_time_of(status);
  return fmt::format("{} {} {}.{}", status.st_ino, status.st_size, changed.tv_sec, changed.tv_nsec);
}

void sync_names_in(const fs::path& folder) {
  if (const FileHandle names(::open(folder.c_str(), O_RDONLY | O_CLOEXEC)); names) std::ignore = sync_file(names);
}

}  // namespace stax
