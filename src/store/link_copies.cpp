#include "store/link_copies.h"

#include <optional>
#include <set>

#include "base/text.h"
#include "store/size_limit.h"

namespace stax {
namespace {

constexpr int kMostLinksOnAWay = 40;

std::string below(std::string_view folder, std::string_view name) {
  return std::string(folder).append(folder.empty() ? "" : "/").append(name);
}

std::string above(const std::string& path) { return contains(path, "/") ? path.substr(0, path.rfind('/')) : ""; }

class LinkCopier {
 public:
  explicit LinkCopier(const TreeListing& tree) : tree_(tree) {}

  std::vector<LinkCopy> run() && {
    for (const auto& [path, item] : tree_) {
      if (!item.target.empty()) copy(path, path);
    }
    return std::move(copies_);
  }

 private:
  [[nodiscard]] bool is_folder(const std::string& path) const { return path.empty() || tree_.at(path).is_folder; }

  // The file or folder that a link leads to in the end. The root is "".
  [[nodiscard]] std::optional<std::string> follow(const std::string& link, int& links_left) const {
    const std::string& target = tree_.at(link).target;
    if (--links_left < 0 || target.starts_with('/')) return std::nullopt;
    std::optional<std::string> place = above(link);
    for (const std::string_view name : split(target, '/')) {
      if (!place || !is_folder(*place) || (name == ".." && place->empty())) return std::nullopt;
      if (name.empty() || name == ".") continue;
      place = name == ".." ? above(*place) : below(*place, name);
      if (place->empty()) continue;
      const auto item = tree_.find(*place);
      if (item == tree_.end()) return std::nullopt;
      if (!item->second.target.empty()) place = follow(item->first, links_left);
    }
    return place;
  }

  void copy(const std::string& original, const std::string& path) {
    if (++steps_ + tree_.size() > kMaxPackageFiles) throw too_many_files();
    if (!original.empty() && !tree_.at(original).target.empty()) return copy_through_link(original, path);
    copies_.push_back({path, is_folder(original) ? "" : original});
    if (!is_folder(original)) return;
    const std::string start = below(original, "");
    for (auto item = tree_.lower_bound(start); item != tree_.end() && item->first.starts_with(start); ++item) {
      const std::string name = item->first.substr(start.size());
      if (!contains(name, "/")) copy(item->first, below(path, name));
    }
  }

  void copy_through_link(const std::string& link, const std::string& path) {
    int links_left = kMostLinksOnAWay - static_cast<int>(entered_.size());
    const std::optional<std::string> real = follow(link, links_left);
    if (!real || !entered_.insert(link).second) return;
    copy(*real, path);
    entered_.erase(link);
  }

  const TreeListing& tree_;
  std::set<std::string> entered_;  // the links whose copies are being made
  std::size_t steps_ = 0;
  std::vector<LinkCopy> copies_;
};

}  // namespace

std::vector<LinkCopy> copies_for_links(const TreeListing& tree) { return LinkCopier(tree).run(); }

}  // namespace stax
