#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

// What takes the place of a package's symbolic links on a system that makes none.
namespace stax {

struct TreeItem {
  bool is_folder = false;
  std::string target;  // empty unless it is a link
};

// All files, folders and links of a tree, by their paths from its root.
using TreeListing = std::map<std::string, TreeItem, std::less<>>;

struct LinkCopy {
  std::string path;
  std::string original;  // a file of the tree; empty for a folder

  friend bool operator==(const LinkCopy&, const LinkCopy&) = default;
};

// Each folder comes before what it holds. A link that leads nowhere or out of the tree gets no copy, and neither does
// one within its own copy. Throws if the copies would be more than a package may hold.
[[nodiscard]] std::vector<LinkCopy> copies_for_links(const TreeListing& tree);

}  // namespace stax
