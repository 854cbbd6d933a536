#include "base/temporary.h"

#include <fmt/core.h>

#include <chrono>
#include <random>
#include <set>

#include "base/os.h"
#include "base/temporary_lock.h"

namespace stax {
namespace {

constexpr std::string_view kTemporaryPrefix = ".stax-draft-";
constexpr std::chrono::hours kOldAge{24};

std::string prefix_of_this_boot() { return fmt::format("{}{:.8}-", kTemporaryPrefix, boot_id()); }

fs::path temporary_name_in(const fs::path& folder) {
  std::random_device random;
  return folder / fmt::format("{}{:08x}{:08x}", prefix_of_this_boot(), random(), random());
}

// `create` makes the path and locks it. Until then it looks abandoned, and may be removed.
template <typename Create>
FileHandle create_temporary(const fs::path& folder, fs::path& path, const Create& create) {
  while (true) {
    path = temporary_name_in(folder);
    FileHandle temporary = create(path);
    if (std::error_code unseen; fs::exists(path, unseen) || unseen) return temporary;
  }
}

void remove_if_abandoned(const fs::path& path) {
  // Over a network, the lock of another machine may not show.
  const bool is_from_here = path.filename().string().starts_with(prefix_of_this_boot());
  std::error_code gone;
  if (!is_from_here && fs::last_write_time(path, gone) > fs::file_time_type::clock::now() - kOldAge) return;
  remove_unless_locked(path);
}

// Through a link, the file that it points to is the one to replace.
fs::path file_behind(const fs::path& path) {
  return fs::is_symlink(path) ? fs::weakly_canonical(path) : fs::absolute(path);
}

void write_over(const fs::path& target, std::string_view content, unsigned mode, Durability durability) {
  TemporaryFile temporary(target.parent_path(), target, mode);
  take_permissions(temporary.file(), target, mode);
  temporary.append(content);
  temporary.publish(durability);
}

}  // namespace

TemporaryFile::TemporaryFile(const fs::path& folder, fs::path destination, unsigned mode)
    : destination_(std::move(destination)) {
  create_folders(folder);
  file_ = create_temporary(folder, path_, [&](const fs::path& path) {
    FileHandle file = create_locked_file(path, mode);
    if (!file) throw io_error("write", destination_);
    return file;
  });
}

TemporaryFile::~TemporaryFile() {
  if (std::error_code ignored; !path_.empty()) fs::remove(path_, ignored);
}

void TemporaryFile::publish(Durability durability) {
  if (durability == Durability::durable && !sync_file(file_)) throw io_error("write", destination_);
  create_folders(destination_.parent_path());
  std::error_code error;
  fs::rename(path_, destination_, error);
  if (error) throw io_error("write", destination_, error.value());
  path_.clear();
  file_ = {};
  if (durability == Durability::durable) sync_names_in(destination_.parent_path());
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) {
  create_folders(parent);
  remove_abandoned_temporaries(parent);
  lock_ = create_temporary(parent, path_, create_locked_folder);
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
  take_permissions(copy_.emplace(path_.parent_path(), path_).file(), path_, 0666);
  copy_->append(*content_);
}

void FileCheckpoint::restore() {
  if (!copy_) return remove_tree(path_);
  if (read_file(path_) != content_) copy_->publish(Durability::durable);
}

void move_into_place(const fs::path& folder, const fs::path& destination) {
  create_folders(destination.parent_path());
  std::error_code error;
  fs::rename(folder, destination, error);
  if (error && error != std::errc::directory_not_empty && error != std::errc::file_exists)
    throw io_error("create", destination, error.value());
}

void discard(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  if (!fs::is_directory(fs::symlink_status(path, error))) return remove_tree(path);
  if (!fs::exists(folder)) create_folders(folder);
  // Only a folder that can be written can move to another parent.
  fs::permissions(path, fs::perms::owner_all, fs::perm_options::add, error);
  const fs::path temporary = temporary_name_in(folder);
  fs::rename(path, temporary, error);
  if (error && error != std::errc::no_such_file_or_directory) throw io_error("remove", path, error.value());
  try_remove_tree(temporary);
}

bool is_temporary(std::string_view name) noexcept { return name.starts_with(kTemporaryPrefix); }

void remove_abandoned_temporaries(const fs::path& folder) {
  for (const std::string& name : names_starting_with(kTemporaryPrefix, folder)) remove_if_abandoned(folder / name);
}

}  // namespace stax
