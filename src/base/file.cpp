#include "base/file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <system_error>

namespace stax {
namespace {

void check(const std::error_code& error, std::string_view action, const fs::path& path) {
  if (error) throw io_error(action, path, error.value());
}

void make_folders_writable(const fs::path& folder) {
  std::error_code ignored;  // what stays locked shows when it is removed
  if (!fs::is_directory(fs::symlink_status(folder, ignored))) return;
  fs::permissions(folder, fs::perms::owner_all, fs::perm_options::add, ignored);
  for (const auto& entry : fs::directory_iterator(folder, ignored)) make_folders_writable(entry.path());
}

void remove_all_by_force(const fs::path& path, std::error_code& error) {
  fs::remove_all(path, error);
  if (error != std::errc::permission_denied) return;
  make_folders_writable(path);
  fs::remove_all(path, error);
}

}  // namespace

Error io_error(std::string_view action, const fs::path& path, int error_number) {
  std::string next_step;
  if (error_number == ENOSPC || error_number == EDQUOT) next_step = "free some space on that disk";
  if (error_number == EACCES || error_number == EROFS) next_step = "check the permissions of that path";
  return {ErrorKind::local_io,
          fmt::format("cannot {} {}: {}", action, path.string(), std::generic_category().message(error_number)),
          next_step};
}

FileHandle& FileHandle::operator=(FileHandle&& other) noexcept {
  const FileHandle previous(std::exchange(descriptor_, std::exchange(other.descriptor_, -1)));
  return *this;
}

FileHandle::~FileHandle() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

FileHandle FileHandle::open(const fs::path& path, int flags, unsigned mode) {
  FileHandle file(::open(path.c_str(), flags | O_CLOEXEC, mode));
  if (!file) throw io_error((flags & O_CREAT) != 0 ? "create" : "open", path);
  return file;
}

std::size_t FileHandle::read_some(std::span<char> buffer, const fs::path& name) const {
  while (true) {
    const ssize_t count = ::read(descriptor_, buffer.data(), buffer.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR) throw io_error("read", name);
  }
}

void FileHandle::write_all(std::string_view bytes, const fs::path& name) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw io_error("write", name);
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

std::optional<std::string> read_file(const fs::path& path, std::uint64_t limit) {
  const FileHandle file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file && (errno == ENOENT || errno == ENOTDIR)) return std::nullopt;
  if (!file) throw io_error("read", path);
  std::string content;
  std::array<char, 16384> buffer{};
  while (const std::size_t count = file.read_some(buffer, path)) {
    content.append(buffer.data(), count);
    if (content.size() > limit) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("{} is larger than the limit of {} MiB", path.string(), limit >> 20U));
    }
  }
  return content;
}

std::vector<std::string> list_folder(const fs::path& folder) {
  std::error_code error;
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder, error)) names.push_back(entry.path().filename());
  if (error && error != std::errc::no_such_file_or_directory && error != std::errc::not_a_directory) {
    throw io_error("read", folder, error.value());
  }
  std::ranges::sort(names);
  return names;
}

std::vector<std::string> list_tree(const fs::path& folder) {
  std::vector<std::string> files;
  std::error_code ignored;  // what cannot be seen is not listed
  for (const std::string& name : list_folder(folder)) {
    if (!fs::is_directory(fs::symlink_status(folder / name, ignored))) {
      files.push_back(name);
      continue;
    }
    for (const std::string& below : list_tree(folder / name)) files.push_back(fs::path(name) / below);
  }
  return files;
}

void create_folders(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  check(error, "create", folder);
}

void give_to_owner_of_parent(const fs::path& path) {
  struct stat parent{};
  if (::geteuid() != 0 || ::stat(path.parent_path().c_str(), &parent) != 0 || parent.st_uid == 0) return;
  if (::lchown(path.c_str(), parent.st_uid, parent.st_gid) != 0 && errno != EPERM && errno != EINVAL)
    throw io_error("change the owner of", path);
}

void remove_tree(const fs::path& path) {
  std::error_code error;
  remove_all_by_force(path, error);
  check(error, "remove", path);
}

void try_remove_tree(const fs::path& path) {
  std::error_code ignored;
  remove_all_by_force(path, ignored);
}

void copy_tree(const fs::path& from, const fs::path& to) {
  create_folders(to);
  std::error_code error;
  const fs::directory_iterator entries(from, error);
  check(error, "read", from);
  for (const auto& entry : entries) {
    const fs::path copy = to / entry.path().filename();
    if (entry.is_symlink()) {
      fs::copy_symlink(entry, copy, error);
    } else if (entry.is_directory()) {
      copy_tree(entry, copy);
    } else if (entry.is_regular_file() && fs::copy_file(entry, copy, error)) {
      fs::permissions(copy, fs::perms::owner_write, fs::perm_options::add, error);
    }
    check(error, "create", copy);
  }
}

bool stays_inside(const fs::path& relative) {
  const fs::path normal = relative.lexically_normal();
  return !normal.has_root_path() && (normal.empty() || *normal.begin() != "..");
}

bool lies_in(const fs::path& path, const fs::path& folder) {
  const fs::path relative = path.lexically_normal().lexically_relative(folder);
  return !relative.empty() && stays_inside(relative);
}

std::uint64_t read_lines(const fs::path& file, const std::function<void(std::string_view)>& take,
                         std::uint64_t offset) {
  std::ifstream stream(file, std::ios::binary);
  stream.seekg(static_cast<std::streamoff>(offset));
  for (std::string line; std::getline(stream, line) && !stream.eof(); offset += line.size() + 1) take(line);
  return offset;
}

FileLock::FileLock(const fs::path& path, Mode mode, const std::function<void()>& on_wait)
    : file_(FileHandle::open(path, fs::is_directory(path) ? O_RDONLY : O_RDONLY | O_CREAT)) {
  const int operation = mode == Mode::shared ? LOCK_SH : LOCK_EX;
  if (on_wait && ::flock(file_.get(), operation | LOCK_NB) != 0 && errno == EWOULDBLOCK) on_wait();
  while (::flock(file_.get(), operation) != 0) {
    if (errno != EINTR) throw io_error("lock", path);
  }
}

}  // namespace stax
