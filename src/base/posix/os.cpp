#include "base/os.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <cerrno>
#include <tuple>

#include "base/posix/unix.h"

namespace stax {

std::string system_and_machine() {
  utsname system{};
  ::uname(&system);
  return fmt::format("{}/{}", std::data(system.sysname), std::data(system.machine));
}

std::vector<std::string> start_program(int argc, char** argv) { return {argv, argv + argc}; }

std::vector<std::string> process_variables() {
  std::vector<std::string> entries;
  for (char** entry = process_environ(); *entry != nullptr; ++entry) entries.emplace_back(*entry);
  return entries;
}

std::uint64_t process_id() noexcept { return static_cast<std::uint64_t>(::getpid()); }

bool needs_sudo() noexcept { return ::geteuid() != 0; }

bool may_access(const fs::path& path, FileAccess access) {
  constexpr std::array kModes{R_OK, W_OK, X_OK};
  return ::access(path.c_str(), kModes.at(static_cast<std::size_t>(access))) == 0;
}

std::vector<std::string> suffixes_to_try(std::string_view /*program*/) { return {""}; }

bool means_full_disk(int error_number) noexcept { return error_number == ENOSPC || error_number == EDQUOT; }

std::optional<std::array<std::uint8_t, 16>> parse_ipv6_address(const std::string& text) {
  std::array<std::uint8_t, 16> address{};
  if (::inet_pton(AF_INET6, text.c_str(), address.data()) != 1) return std::nullopt;
  return address;
}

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
