#include "store/folder_cursor.h"

#include <fmt/core.h>

#include <optional>
#include <system_error>

#include "base/text.h"
#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::size_t kMaxDepth = 128;  // each level holds a descriptor
constexpr int kMaxLinks = 40;

Error escape_error() { return unusable_content("unsafe archive: a path leads out of the package through a link"); }

}  // namespace

Error member_error(std::string_view action, const fs::path& root, std::string_view path) {
  const int number = errno;
  if (number != ENAMETOOLONG && number != EILSEQ) return io_error(action, root / printable(path), number);
  return unusable_content(fmt::format("cannot {} a file: {}", action, std::generic_category().message(number)));
}

FolderCursor::FolderCursor(OpenFolder root, fs::path root_path, OnMissing on_missing)
    : root_(std::move(root_path)), on_missing_(std::move(on_missing)) {
  levels_.push_back({.folder = std::move(root)});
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
  std::optional<OpenFolder> child = folder().open_folder(name);
  if (!child && errno == ENOENT) {
    on_missing_(path_ + name);
    child = folder().open_folder(name);
  }
  if (!child) {
    if (errno == ENOTDIR || errno == ELOOP) {
      if (const auto target = folder().read_link(name)) {
        if (--links_left < 0) throw unusable_content("a path leads through a loop of links");
        walk(*target, links_left);
        return;
      }
      if (!folder().remove_file(name)) throw member_error("replace", root_, path_ + name);
    } else if (errno != ENOENT) {
      throw member_error("open", root_, path_ + name);
    }
    if (folder().create_folder(name)) child = folder().open_folder(name);
    if (!child) throw member_error("create", root_, path_ + name);
  }
  path_.append(name).push_back('/');
  levels_.push_back({.folder = std::move(*child), .path_size = path_.size()});
}

void FolderCursor::ascend() {
  if (levels_.size() == 1) throw escape_error();
  levels_.pop_back();
  path_.resize(levels_.back().path_size);
}

}  // namespace stax
