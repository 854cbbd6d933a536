#include "base/file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace stax {
namespace {

int flags_for(OpenMode mode) {
  switch (mode) {
    case OpenMode::read:
      return O_RDONLY;
    case OpenMode::update:
      return O_WRONLY | O_CREAT;
    case OpenMode::truncate:
      return O_WRONLY | O_CREAT | O_TRUNC;
    case OpenMode::append:
      return O_WRONLY | O_CREAT | O_APPEND;
    case OpenMode::create_new:
      return O_WRONLY | O_CREAT | O_EXCL;
  }
  return O_RDONLY;
}

}  // namespace

FileHandle::~FileHandle() {
  if (*this) ::close(handle_);
}

FileHandle FileHandle::try_open(const fs::path& path, OpenMode mode, unsigned permissions) {
  return FileHandle(::open(path.c_str(), flags_for(mode) | O_CLOEXEC, permissions));
}

std::size_t FileHandle::read_some(std::span<char> buffer, const fs::path& name) const {
  while (true) {
    const ssize_t count = ::read(handle_, buffer.data(), buffer.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR) throw io_error("read", name);
  }
}

void FileHandle::write_all(std::string_view bytes, const fs::path& name) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(handle_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw io_error("write", name);
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void FileHandle::seek(std::uint64_t offset, const fs::path& name) const {
  if (::lseek(handle_, static_cast<off_t>(offset), SEEK_SET) < 0) throw io_error("seek in", name);
}

void FileHandle::resize(std::uint64_t size, const fs::path& name) const {
  if (::ftruncate(handle_, static_cast<off_t>(size)) != 0) throw io_error("write", name);
}

bool FileHandle::try_lock(const fs::path& name) const {
  if (::flock(handle_, LOCK_EX | LOCK_NB) == 0) return true;
  if (errno != EWOULDBLOCK && errno != EINTR) throw io_error("lock", name);
  return false;
}

void give_to_owner_of_parent(const fs::path& path) {
  struct stat parent{};
  if (::geteuid() != 0 || ::stat(path.parent_path().c_str(), &parent) != 0 || parent.st_uid == 0) return;
  if (::lchown(path.c_str(), parent.st_uid, parent.st_gid) != 0 && errno != EPERM && errno != EINVAL)
    throw io_error("change the owner of", path);
}

void link_or_copy(const fs::path& target, const fs::path& link, std::error_code& error) {
  fs::create_symlink(target, link, error);
}

FileLock::FileLock(const fs::path& path, Mode mode, const std::function<void()>& on_wait) {
  const bool is_folder = fs::is_directory(path);
  FileHandle file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | (is_folder ? 0 : O_CREAT), 0666));
  if (!file) throw io_error(is_folder ? "open" : "create", path);
  const int operation = mode == Mode::shared ? LOCK_SH : LOCK_EX;
  if (on_wait && ::flock(file.get(), operation | LOCK_NB) != 0 && errno == EWOULDBLOCK) on_wait();
  while (::flock(file.get(), operation) != 0) {
    if (errno != EINTR) throw io_error("lock", path);
  }
  file_ = std::make_shared<const FileHandle>(std::move(file));
}

}  // namespace stax
