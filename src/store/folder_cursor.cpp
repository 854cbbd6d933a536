#include "store/folder_cursor.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <climits>
#include <optional>
#include <system_error>

#include "base/text.h"
#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::size_t kMaxDepth = 128;  // each level holds a descriptor
constexpr int kMaxLinks = 40;

FileHandle open_folder(int parent, const std::string& name) {
  return FileHandle(::openat(parent, name.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
}

std::optional<std::string> read_link(int parent, const std::string& name) {
  std::string target(PATH_MAX, '\0');
  const ssize_t size = ::readlinkat(parent, name.c_str(), target.data(), target.size());
  if (size < 0) return std::nullopt;
  target.resize(static_cast<std::size_t>(size));
  return target;
}

Error escape_error() { return unusable_content("unsafe archive: a path leads out of the package through a link"); }

}  // namespace

Error member_error(std::string_view action, const fs::path& root, std::string_view path) {
  const int number = errno;
  if (number != ENAMETOOLONG && number != EILSEQ) return io_error(action, root / printable(path), number);
  return unusable_content(fmt::format("cannot {} a file: {}", action, std::generic_category().message(number)));
}

FolderCursor::FolderCursor(fs::path root, OnMissing on_missing)
    : root_(std::move(root)), on_missing_(std::move(on_missing)) {
  levels_.push_back({.handle = FileHandle::open(root_, O_RDONLY | O_DIRECTORY)});
}

void FolderCursor::move_to(std::string_view folder) {
  while (!folder.starts_with(path_)) ascend();
  int links_left = kMaxLinks;
  walk(folder.substr(path_.size()), links_left);
}

void FolderCursor::walk(std::string_view relative, int& links_left) {
  if (relative.starts_with('/')) throw escape_error();
  while (!relative.empty()) {
    const auto [name, rest] = split_once(relative, '/');
    if (name == "..") {
      ascend();
    } else if (!name.empty() && name != ".") {
      descend(std::string(name), links_left);
    }
    relative = rest;
  }
}

void FolderCursor::descend(const std::string& name, int& links_left) {
  if (levels_.size() > kMaxDepth) {
    throw unusable_content(fmt::format("a path is deeper than the limit of {} folders", kMaxDepth));
  }
  FileHandle folder = open_folder(descriptor(), name);
  if (!folder && errno == ENOENT) {
    on_missing_(path_ + name);
    folder = open_folder(descriptor(), name);
  }
  if (!folder) {
    if (errno == ENOTDIR || errno == ELOOP) {
      if (const auto target = read_link(descriptor(), name)) {
        if (--links_left < 0) throw unusable_content("a path leads through a loop of links");
        walk(*target, links_left);
        return;
      }
      if (::unlinkat(descriptor(), name.c_str(), 0) != 0) throw member_error("replace", root_, path_ + name);
    } else if (errno != ENOENT) {
      throw member_error("open", root_, path_ + name);
    }
    if (::mkdirat(descriptor(), name.c_str(), 0755) == 0) folder = open_folder(descriptor(), name);
    if (!folder) throw member_error("create", root_, path_ + name);
  }
  path_.append(name).push_back('/');
  levels_.push_back({.handle = std::move(folder), .path_size = path_.size()});
}

void FolderCursor::ascend() {
  if (levels_.size() == 1) throw escape_error();
  levels_.pop_back();
  path_.resize(levels_.back().path_size);
}

}  // namespace stax
