#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <utility>

#include "base/file.h"
#include "base/stream.h"
#include "store/file_queue.h"
#include "store/folder_cursor.h"
#include "store/lost_modes.h"
#include "store/member_path.h"
#include "store/path_set.h"

namespace stax {

// Builds a tree of read-only files, layer upon layer, and touches nothing outside it. A member replaces what was at
// its path, except that two folders merge. Nothing else may change the tree meanwhile.
class TreeWriter {
 public:
  // `root` is an empty folder.
  explicit TreeWriter(const fs::path& root)
      : root_(root), top_(OpenFolder::root_of_tree(root)), cursor_(new_cursor()), queue_(root) {}

  // Only now are all files written. They belong to the lower layers of whatever follows.
  void end_layer();
  // To be called after the last layer has ended.
  LostModes finish() { return {std::move(programs_), top_.settle_links()}; }

  // `content` is at most `size` bytes long. Long runs of zeros take no room on the disk.
  void add_file(const MemberPath& path, ByteStream& content, std::uint64_t size, bool executable);
  void add_folder(const MemberPath& path);
  void add_symlink(const MemberPath& path, const std::string& target);
  // Returns the size of the file, which a copy of the tree holds once more.
  std::uint64_t add_hard_link(const MemberPath& path, const MemberPath& target);

  // Both take away only what lower layers wrote.
  void hide(const MemberPath& path);
  void hide_children(const std::string& folder);

 private:
  enum class Name : std::uint8_t { free, maybe_taken };

  [[nodiscard]] FolderCursor new_cursor();
  void enter(const std::string& folder);
  Name claim(const MemberPath& path);
  Name reserve(const std::string& path);
  template <typename Create>
  auto create(const MemberPath& path, const Create& system_call);
  [[nodiscard]] bool has_replaced(const std::string& folder) const;
  void prune(const std::string& path);
  void prune_children(const std::string& folder);

  fs::path root_;
  OpenFolder top_;
  FolderCursor cursor_;
  FileQueue queue_;
  PathSet reserved_;                // each path that was ever created or queued
  std::set<std::string> programs_;  // only on Windows
  bool written_ = false;
  bool has_lower_layers_ = false;
  PathSet own_paths_;  // this layer's, with their folders; kept only above another layer
  PathSet pruned_;     // folders that hold nothing of lower layers any more
};

}  // namespace stax
