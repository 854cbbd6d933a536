#include "base/file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/os.h"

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

// Where no link is made, the copy gets what the link leads to, unless that would never end.
void copy_link(const fs::path& link, const fs::path& copy, std::error_code& error) {
  if (kMakesSymlinks) return link_or_copy(fs::read_symlink(link), copy, error);
  if (fs::is_regular_file(link)) fs::copy_file(link, copy, error);
  if (fs::is_directory(link) && !lies_in(fs::canonical(link.parent_path()), fs::canonical(link))) copy_tree(link, copy);
}

}  // namespace

Error io_error(std::string_view action, const fs::path& path, int error_number) {
  std::string next_step;
  if (means_full_disk(error_number)) next_step = "free some space on that disk";
  if (error_number == EACCES || error_number == EROFS) next_step = "check the permissions of that path";
  if (kOnWindows && (error_number == EBUSY || error_number == EACCES))
    next_step = "close the program that has it open, or check the permissions of that path";
  return {ErrorKind::local_io,
          fmt::format("cannot {} {}: {}", action, path.string(), std::generic_category().message(error_number)),
          next_step};
}

FileHandle& FileHandle::operator=(FileHandle&& other) noexcept {
  const FileHandle previous(std::exchange(handle_, std::exchange(other.handle_, kNone)));
  return *this;
}

FileHandle FileHandle::open(const fs::path& path, OpenMode mode, unsigned permissions) {
  FileHandle file = try_open(path, mode, permissions);
  if (!file) throw io_error(mode == OpenMode::read ? "open" : "create", path);
  return file;
}

std::optional<std::string> read_file(const fs::path& path, std::uint64_t limit) {
  const FileHandle file = FileHandle::try_open(path, OpenMode::read);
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

void remove_tree(const fs::path& path) {
  std::error_code error;
  remove_all_by_force(path, error);
  check(error, "remove", path);
}

void try_remove_tree(const fs::path& path) {
  std::error_code ignored;
  remove_all_by_force(path, ignored);
}

void link_or_copy(const fs::path& target, const fs::path& link) {
  std::error_code error;
  link_or_copy(target, link, error);
  if (error != std::errc::file_exists) check(error, "create", link);
}

void copy_tree(const fs::path& from, const fs::path& to) {
  create_folders(to);
  std::error_code error;
  const fs::directory_iterator entries(from, error);
  check(error, "read", from);
  for (const auto& entry : entries) {
    const fs::path copy = to / entry.path().filename();
    if (entry.is_symlink()) {
      copy_link(entry, copy, error);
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
  const FileHandle handle = FileHandle::try_open(file, OpenMode::read);
  if (!handle) return offset;
  handle.seek(offset, file);
  std::string unended;
  std::array<char, 16384> buffer{};
  while (const std::size_t count = handle.read_some(buffer, file)) {
    std::string_view piece(buffer.data(), count);
    for (std::size_t end = 0; (end = piece.find('\n')) != piece.npos; piece.remove_prefix(end + 1)) {
      std::string_view line = unended.append(piece.substr(0, end));
      offset += line.size() + 1;
      if (kOnWindows && line.ends_with('\r')) line.remove_suffix(1);
      take(line);
      unended.clear();
    }
    unended += piece;
  }
  return offset;
}

}  // namespace stax
