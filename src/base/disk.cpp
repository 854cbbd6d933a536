#include "base/disk.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

namespace stax {

const std::string& boot_id() {
  static const std::string id = [] {
    try {
      return std::string(split_once(read_file(kBootIdFile).value_or(""), '\n').first);
    } catch (const Error&) {
      return std::string();
    }
  }();
  return id;
}

std::string birth_of([[maybe_unused]] const FileHandle& file) {
#ifdef STATX_BTIME
  struct statx status{};
  if (::statx(file.get(), "", AT_EMPTY_PATH, STATX_BTIME, &status) == 0 && (status.stx_mask & STATX_BTIME) != 0) {
    return fmt::format("{}.{:09}", status.stx_btime.tv_sec, status.stx_btime.tv_nsec);
  }
#endif
  return {};
}

void sync_names_in(const fs::path& folder) {
  if (const FileHandle names(::open(folder.c_str(), O_RDONLY | O_CLOEXEC)); names) ::fsync(names.get());
}

void sync_file_system([[maybe_unused]] const fs::path& folder) {
#ifdef __linux__
  if (::syncfs(FileHandle::open(folder, O_RDONLY).get()) != 0) throw io_error("write", folder);
#else
  ::sync();
#endif
}

}  // namespace stax
