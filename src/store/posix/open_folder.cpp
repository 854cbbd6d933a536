#include "store/open_folder.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <climits>

namespace stax {
namespace {

std::optional<struct stat> status_at(const FileHandle& folder, const std::string& name) {
  struct stat status{};
  if (::fstatat(folder.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) return std::nullopt;
  return status;
}

}  // namespace

struct OpenFolder::State {
  FileHandle handle;
};

OpenFolder OpenFolder::root_of_tree(const fs::path& folder) {
  FileHandle handle(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!handle) throw io_error("open", folder);
  return OpenFolder(std::make_shared<State>(State{std::move(handle)}));
}

std::size_t OpenFolder::longest_path() noexcept { return PATH_MAX; }

std::optional<OpenFolder> OpenFolder::open_folder(const std::string& name) const {
  FileHandle handle(::openat(state_->handle.get(), name.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  if (!handle) return std::nullopt;
  return OpenFolder(std::make_shared<State>(State{std::move(handle)}));
}

bool OpenFolder::is_folder(const std::string& name) const {
  const auto status = status_at(state_->handle, name);
  return status && S_ISDIR(status->st_mode);
}

std::optional<std::string> OpenFolder::read_link(const std::string& name) const {
  std::string target(PATH_MAX, '\0');
  const ssize_t size = ::readlinkat(state_->handle.get(), name.c_str(), target.data(), target.size());
  if (size < 0) return std::nullopt;
  target.resize(static_cast<std::size_t>(size));
  return target;
}

std::optional<std::uint64_t> OpenFolder::size_of(const std::string& name) const {
  const auto status = status_at(state_->handle, name);
  return status ? std::optional(static_cast<std::uint64_t>(status->st_size)) : std::nullopt;
}

FileHandle OpenFolder::create_file(const std::string& name, bool executable) const {
  return FileHandle(::openat(state_->handle.get(), name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_NOFOLLOW | O_CLOEXEC,
                             executable ? 0555 : 0444));
}

bool OpenFolder::create_folder(const std::string& name) const {
  return ::mkdirat(state_->handle.get(), name.c_str(), 0755) == 0;
}

bool OpenFolder::create_symlink(const std::string& name, const std::string& target) const {
  return ::symlinkat(target.c_str(), state_->handle.get(), name.c_str()) == 0;
}

bool OpenFolder::create_hard_link(const std::string& name, const OpenFolder& from, const std::string& original) const {
  return ::linkat(from.state_->handle.get(), original.c_str(), state_->handle.get(), name.c_str(), 0) == 0;
}

bool OpenFolder::remove_file(const std::string& name) const {
  return ::unlinkat(state_->handle.get(), name.c_str(), 0) == 0;
}

std::map<std::string, std::string> OpenFolder::settle_links() const { return {}; }

}  // namespace stax
