#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "base/file.h"

namespace stax {

// A folder of a tree that is being unpacked. Each operation takes one name in it and follows no link, so none can reach
// outside. One that fails gives false or nothing, and sets errno: to EEXIST if it is to create a name that is taken.
// Copies are cheap, and any thread may use one.
class OpenFolder {
 public:
  [[nodiscard]] static OpenFolder root_of_tree(const fs::path& folder);
  // The most bytes that a path may have on this system.
  [[nodiscard]] static std::size_t longest_path() noexcept;

  // Fails with ENOTDIR or ELOOP for a file or a link.
  [[nodiscard]] std::optional<OpenFolder> open_folder(const std::string& name) const;
  [[nodiscard]] bool is_folder(const std::string& name) const;
  [[nodiscard]] std::optional<std::string> read_link(const std::string& name) const;
  [[nodiscard]] std::optional<std::uint64_t> size_of(const std::string& name) const;

  // The file is read-only for all but this handle.
  [[nodiscard]] FileHandle create_file(const std::string& name, bool executable) const;
  [[nodiscard]] bool create_folder(const std::string& name) const;
  [[nodiscard]] bool create_symlink(const std::string& name, const std::string& target) const;
  // Fails with ENOENT or EPERM if `original` is missing or a folder.
  [[nodiscard]] bool create_hard_link(const std::string& name, const OpenFolder& from,
                                      const std::string& original) const;
  [[nodiscard]] bool remove_file(const std::string& name) const;

  // For the root, once the tree is whole. On Windows, each link now gives way to a copy of what it leads to.
  // Gives the targets of those links, by their paths.
  [[nodiscard]] std::map<std::string, std::string> settle_links() const;

 private:
  struct State;

  explicit OpenFolder(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

}  // namespace stax
