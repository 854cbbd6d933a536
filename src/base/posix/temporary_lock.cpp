#include "base/temporary_lock.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <memory>

#include "base/temporary.h"

namespace stax {
namespace {

FileHandle open_temporary(const fs::path& path) {
  return FileHandle(::open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
}

// On a file system without locks, nothing looks abandoned either.
FileHandle locked(FileHandle temporary) {
  while (temporary && ::flock(temporary.get(), LOCK_EX) != 0 && errno == EINTR) {
  }
  return temporary;
}

}  // namespace

FileHandle create_locked_file(const fs::path& path, unsigned permissions) {
  return locked(FileHandle::try_open(path, OpenMode::create_new, permissions));
}

FileHandle create_locked_folder(const fs::path& path) {
  if (::mkdir(path.c_str(), 0777) != 0) throw io_error("write in", path.parent_path());
  FileHandle folder = open_temporary(path);
  if (!folder && errno != ENOENT) throw io_error("write in", path.parent_path());
  return locked(std::move(folder));
}

void remove_unless_locked(const fs::path& path) {
  const FileHandle temporary = open_temporary(path);
  struct stat status{};
  if (!temporary || ::fstat(temporary.get(), &status) != 0 || status.st_uid != ::geteuid()) return;
  if (::flock(temporary.get(), LOCK_EX | LOCK_NB) == 0) try_remove_tree(path);
}

bool is_temporary_in_use(const fs::path& path) {
  const FileHandle temporary = open_temporary(path);
  return temporary && ::flock(temporary.get(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

std::vector<std::string> names_starting_with(std::string_view prefix, const fs::path& folder) {
  std::vector<std::string> names;
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(folder.c_str()), ::closedir);
  while (const dirent* entry = listing ? ::readdir(listing.get()) : nullptr) {
    if (std::string_view(entry->d_name).starts_with(prefix)) names.emplace_back(entry->d_name);
  }
  return names;
}

void take_permissions(const FileHandle& file, const fs::path& model, unsigned mask) {
  struct stat existing{};
  if (::stat(model.c_str(), &existing) == 0) ::fchmod(file.get(), existing.st_mode & mask);
}

}  // namespace stax
