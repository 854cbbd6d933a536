#include "base/temporary.h"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <ctime>
#include <memory>
#include <random>
#include <set>

#include "base/os.h"

namespace stax {
namespace {

constexpr std::string_view kTemporaryPrefix = ".stax-draft-";
constexpr std::time_t kSecondsInADay = std::time_t{24} * 60 * 60;

std::string prefix_of_this_boot() { return fmt::format("{}{:.8}-", kTemporaryPrefix, boot_id()); }

fs::path temporary_name_in(const fs::path& folder) {
  std::random_device random;
  return folder / fmt::format("{}{:08x}{:08x}", prefix_of_this_boot(), random(), random());
}

FileHandle open_temporary(const fs::path& path) {
  return FileHandle(::open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
}

// `create` makes the path and opens it. Until it is locked it looks abandoned, and may be removed.
template <typename Create>
FileHandle create_temporary(const fs::path& folder, fs::path& path, const Create& create) {
  while (true) {
    path = temporary_name_in(folder);
    FileHandle temporary = create(path);
    // On a file system without locks, nothing looks abandoned either.
    while (temporary && ::flock(temporary.get(), LOCK_EX) != 0 && errno == EINTR) {
    }
    if (::access(path.c_str(), F_OK) == 0 || errno != ENOENT) return temporary;
  }
}

void remove_if_abandoned(const fs::path& path) {
  const FileHandle temporary = open_temporary(path);
  struct stat status{};
  if (!temporary || ::fstat(temporary.get(), &status) != 0 || status.st_uid != ::geteuid()) return;
  // Over a network, the lock of another machine may not show.
  const bool is_from_here = path.filename().string().starts_with(prefix_of_this_boot());
  if (!is_from_here && std::time(nullptr) - status.st_mtime < kSecondsInADay) return;
  if (::flock(temporary.get(), LOCK_EX | LOCK_NB) == 0) try_remove_tree(path);
}

// Through a link, the file that it points to is the one to replace.
fs::path file_behind(const fs::path& path) {
  return fs::is_symlink(path) ? fs::weakly_canonical(path) : fs::absolute(path);
}

void take_permissions(const TemporaryFile& temporary, const fs::path& from, unsigned mask) {
  struct stat existing{};
  if (::stat(from.c_str(), &existing) == 0) ::fchmod(temporary.file().get(), existing.st_mode & mask);
}

void write_over(const fs::path& target, std::string_view content, unsigned mode, Durability durability) {
  TemporaryFile temporary(target.parent_path(), target, mode);
  take_permissions(temporary, target, mode);
  temporary.append(content);
  temporary.publish(durability);
}

}  // namespace

TemporaryFile::TemporaryFile(const fs::path& folder, fs::path destination, unsigned mode)
    : destination_(std::move(destination)) {
  create_folders(folder);
  file_ = create_temporary(folder, path_, [&](const fs::path& path) {
    FileHandle file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
    if (!file) throw io_error("write", destination_);
    return file;
  });
}

TemporaryFile::~TemporaryFile() {
  if (!path_.empty()) ::unlink(path_.c_str());
}

void TemporaryFile::publish(Durability durability) {
  if (durability == Durability::durable && !sync_file(file_)) throw io_error("write", destination_);
  create_folders(destination_.parent_path());
  if (::rename(path_.c_str(), destination_.c_str()) != 0) throw io_error("write", destination_);
  path_.clear();
  file_ = {};
  if (durability == Durability::durable) sync_names_in(destination_.parent_path());
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) {
  create_folders(parent);
  remove_abandoned_temporaries(parent);
  lock_ = create_temporary(parent, path_, [&](const fs::path& path) {
    if (::mkdir(path.c_str(), 0777) != 0) throw io_error("write in", parent);
    FileHandle folder = open_temporary(path);
    if (!folder && errno != ENOENT) throw io_error("write in", parent);
    return folder;
  });
}

TemporaryFolder::~TemporaryFolder() { try_remove_tree(path_); }

void replace_file(const fs::path& path, std::string_view content, unsigned mode, Durability durability) {
  const fs::path target = file_behind(path);
  remove_abandoned_temporaries(target.parent_path());
  write_over(target, content, mode, durability);
}

bool update_file(const fs::path& path, std::string_view content, unsigned mode) {
  if (read_file(path) == content) return false;
  replace_file(path, content, mode, Durability::disposable);
  return true;
}

void update_files(const GeneratedFiles& files) {
  std::set<fs::path> cleared;
  for (const auto& [path, content] : files) {
    if (read_file(path) == content) continue;
    const fs::path target = file_behind(path);
    if (cleared.insert(target.parent_path()).second) remove_abandoned_temporaries(target.parent_path());
    write_over(target, content, content.starts_with("#!") ? 0777 : 0666, Durability::disposable);
  }
}

FileCheckpoint::FileCheckpoint(const fs::path& path) : path_(file_behind(path)), content_(read_file(path_)) {
  if (!content_) return;
  take_permissions(copy_.emplace(path_.parent_path(), path_), path_, 0666);
  copy_->append(*content_);
}

void FileCheckpoint::restore() {
  if (!copy_) return remove_tree(path_);
  if (read_file(path_) != content_) copy_->publish(Durability::durable);
}

void move_into_place(const fs::path& folder, const fs::path& destination) {
  create_folders(destination.parent_path());
  if (::rename(folder.c_str(), destination.c_str()) != 0 && errno != ENOTEMPTY && errno != EEXIST) {
    throw io_error("create", destination);
  }
}

void discard(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  if (!fs::is_directory(fs::symlink_status(path, error))) return remove_tree(path);
  if (!fs::exists(folder)) create_folders(folder);
  // Only a folder that can be written can move to another parent.
  fs::permissions(path, fs::perms::owner_all, fs::perm_options::add, error);
  const fs::path temporary = temporary_name_in(folder);
  if (::rename(path.c_str(), temporary.c_str()) != 0 && errno != ENOENT) throw io_error("remove", path);
  try_remove_tree(temporary);
}

bool is_temporary(std::string_view name) noexcept { return name.starts_with(kTemporaryPrefix); }

bool is_temporary_in_use(const fs::path& path) {
  const FileHandle temporary = open_temporary(path);
  return temporary && ::flock(temporary.get(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

void remove_abandoned_temporaries(const fs::path& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> names(::opendir(folder.c_str()), ::closedir);
  while (const dirent* entry = names ? ::readdir(names.get()) : nullptr) {
    if (is_temporary(entry->d_name)) remove_if_abandoned(folder / entry->d_name);
  }
}

}  // namespace stax
