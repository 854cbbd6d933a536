#include "base/fact.h"

#include <fmt/core.h>
#include <stax/digest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <climits>

#include "base/file.h"

#ifdef __APPLE__
#define st_ctim st_ctimespec
#endif

namespace stax {
namespace {

constexpr std::uint64_t kMaxContentBytes = std::uint64_t{64} << 20U;

// The answer to a system call that has just failed.
std::string nothing_at(const std::string& path) {
  if (errno != ENOENT && errno != ENOTDIR && errno != EINVAL) throw io_error("read", path);
  return {};
}

std::string content_of(const std::string& path) {
  const auto bytes = read_file(path, kMaxContentBytes);
  return bytes ? Digest::of(*bytes).str() : std::string();
}

std::string link_of(const std::string& path) {
  std::array<char, PATH_MAX> target;
  const ssize_t size = ::readlink(path.c_str(), target.data(), target.size());
  return size < 0 ? nothing_at(path) : std::string(target.data(), static_cast<std::size_t>(size));
}

std::string real_path_of(const std::string& path) {
  std::array<char, PATH_MAX> real;
  return ::realpath(path.c_str(), real.data()) == nullptr ? nothing_at(path) : real.data();
}

std::string stamp_of(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) return nothing_at(path);
  return fmt::format("{} {} {}.{}", status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

}  // namespace

std::string Fact::observe() const {
  switch (kind) {
    case Kind::content:
      return content_of(path);
    case Kind::link:
      return link_of(path);
    case Kind::real_path:
      return real_path_of(path);
    case Kind::stamp:
      return stamp_of(path);
    case Kind::presence:
      return ::access(path.c_str(), F_OK) == 0 ? "there" : nothing_at(path);
  }
  throw Error(ErrorKind::invalid_input, "a fact is of no known kind");
}

}  // namespace stax
