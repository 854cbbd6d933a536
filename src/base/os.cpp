#include "base/os.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>
#include <tuple>

namespace stax {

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
