#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "store/open_folder.h"

namespace stax {

// The error for a system call on a package's file that has just failed. A name that the disk cannot hold is the
// package's fault; anything else is this machine's.
[[nodiscard]] Error member_error(std::string_view action, const fs::path& root, std::string_view path);

// A folder inside a tree, with every folder above it held open. It descends one name at a time and never lets the
// system follow a link, so it cannot leave the tree. Moving to a folder nearby costs few system calls, or none.
class FolderCursor {
 public:
  // Is told the path of each folder that is missing, before the cursor looks once more and then creates it.
  using OnMissing = std::function<void(const std::string& path)>;

  // `root_path` is for error messages.
  FolderCursor(OpenFolder root, fs::path root_path, OnMissing on_missing);

  // Goes to a folder, given from the root, and creates what is missing of it. A link on the way is read and walked
  // like any other path, which fails if it leads outside.
  void move_to(std::string_view folder);

  [[nodiscard]] const OpenFolder& folder() const noexcept { return levels_.back().folder; }
  // From the root, with links resolved: "" or "a/b/".
  [[nodiscard]] const std::string& path() const noexcept { return path_; }

 private:
  struct Level {
    OpenFolder folder;
    std::size_t path_size = 0;
  };

  void walk(std::string_view relative, int& links_left);
  void descend(const std::string& name, int& links_left);
  void ascend();

  fs::path root_;
  OnMissing on_missing_;
  std::vector<Level> levels_;
  std::string path_;
};

}  // namespace stax
