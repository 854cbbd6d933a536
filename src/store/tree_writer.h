#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_set>

#include "base/file.h"
#include "base/stream.h"
#include "store/file_queue.h"
#include "store/folder_cursor.h"

namespace stax {

// A path whose text stays inside a package.
class EntryPath {
 public:
  // Refuses an absolute path, "..", and a path that no program could open.
  explicit EntryPath(std::string_view text);

  [[nodiscard]] const std::string& folder() const noexcept { return folder_; }  // "" or "a/b/"
  [[nodiscard]] const std::string& name() const noexcept { return name_; }      // empty for the root

 private:
  std::string folder_;
  std::string name_;
};

// Builds a tree of read-only files, layer upon layer, and touches nothing outside it. An entry replaces what was at
// its path, except that two folders merge. Nothing else may change the tree meanwhile.
class TreeWriter {
 public:
  // `root` is an empty folder.
  explicit TreeWriter(const fs::path& root) : root_(root), cursor_(new_cursor()), queue_(root) {}

  // Only now are all files written. They belong to the lower layers of whatever follows.
  void end_layer();

  // `content` is at most `size` bytes long.
  void add_file(const EntryPath& path, ByteStream& content, std::uint64_t size, bool executable);
  void add_folder(const EntryPath& path);
  void add_symlink(const EntryPath& path, const std::string& target);
  void add_hard_link(const EntryPath& path, const EntryPath& target);

  // Both take away only what lower layers wrote.
  void hide(const EntryPath& path);
  void hide_children(const std::string& folder);

 private:
  enum class Name : std::uint8_t { free, maybe_taken };

  [[nodiscard]] FolderCursor new_cursor();
  void enter(const std::string& folder);
  Name claim(const EntryPath& path);
  Name reserve(const std::string& path);
  template <typename Create>
  int create(const EntryPath& path, const Create& system_call);
  [[nodiscard]] bool has_replaced(const std::string& folder) const;
  void prune(const std::string& path);
  void prune_children(const std::string& folder);

  fs::path root_;
  FolderCursor cursor_;
  FileQueue queue_;
  std::unordered_set<std::size_t> reserved_;  // a hash of each path that was ever created or queued
  bool written_ = false;
  bool has_lower_layers_ = false;
  std::unordered_set<std::string> own_paths_;  // this layer's, with their folders; kept only above another layer
};

}  // namespace stax
