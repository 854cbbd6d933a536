#include "usage/command_line.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

#include "base/text.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

using LinkLine = std::vector<LinkItem>;

bool is_group_bracket(const LinkItem& item) {
  return item.kind == LinkItem::Kind::group_begin || item.kind == LinkItem::Kind::group_end;
}

// A component of a package.
struct Node {
  const PrebuiltPackage* package = nullptr;
  const Component* component = nullptr;

  [[nodiscard]] std::string absolute(const std::string& path) const {
    return path == "." ? package->root : package->root / path;
  }
  friend auto operator<=>(const Node&, const Node&) = default;
};

class Flattener {
 public:
  Flattener(PrebuiltPackages packages, const Languages& languages) : packages_(packages), languages_(languages) {}

  CommandLine run(const LinkLine& links) && {
    add_compile_items_of(links);
    // The user is one more component, which links the others directly.
    Component user{.link = links};
    for (const Node& node : nodes_in(links)) {
      for (const std::string& object : node.component->objects) user.objects.push_back(node.absolute(object));
    }
    for (const std::string& object : user.objects) add_object(object);
    add_link_line({packages_.front(), &user});
    finish_link_line();
    return std::move(line_);
  }

 private:
  // Only CMake knows the targets of a config package, so all that it has installed stands in for each.
  [[nodiscard]] const Component& component_of(const PrebuiltPackage& package, const std::string& name) {
    const PackageContents& contents = package.contents;
    if (const Component* found = contents.find(name)) return *found;
    const auto [all, is_new] = installed_.try_emplace(&package, Component{.link = in_any_order(contents.libraries)});
    if (is_new) {
      add_values(all->second.compile, CompileItem::Kind::include_folder, contents.include_folders);
      std::ranges::transform(package.plan->default_links, std::back_inserter(all->second.link), link_item_for);
    }
    return all->second;
  }

  [[nodiscard]] std::optional<Node> node_of(const LinkItem& item) {
    if (item.kind != LinkItem::Kind::component || item.role == LinkItem::Role::not_direct) return std::nullopt;
    const auto found = std::ranges::find_if(packages_, [&](const PrebuiltPackage* package) {
      return package->plan->name == item.package && package->is_linkable;
    });
    if (found == packages_.end() || !holds(item)) return std::nullopt;
    return Node{*found, &component_of(**found, item.value)};
  }

  [[nodiscard]] std::vector<Node> nodes_in(const LinkLine& links) {
    std::vector<Node> nodes;
    for (const LinkItem& item : links) {
      const auto node = node_of(item);
      if (!node) continue;
      nodes.push_back(*node);
      if (node->component->only_forwards()) std::ranges::copy(nodes_in(node->component->link), back_inserter(nodes));
    }
    return nodes;
  }

  // An item for only some of the languages cannot be given to all.
  template <typename Item>
  [[nodiscard]] bool holds(const Item& item) {
    if (item.languages.empty() || std::ranges::includes(item.languages, languages_)) return true;
    if (std::ranges::find_first_of(item.languages, languages_) != item.languages.end())
      add_unique(line_.lost, {fmt::format("{} for {} alone", item.value, cmake_name_of(*item.languages.begin()))});
    return false;
  }

  void add_compile_items_of(const LinkLine& links) {
    for (const LinkItem& link : links) {
      const auto node = link.visibility.consumers ? node_of(link) : std::nullopt;
      if (!node || !compiled_with_.insert(*node).second) continue;
      for (const CompileItem& item : node->component->compile) add_compile_item(*node, item);
      if (!node->component->cxx_modules.empty())
        line_.lost.push_back(fmt::format("the C++ modules of {}", node->component->name));
      add_compile_items_of(node->component->link);
    }
  }

  void add_compile_item(const Node& node, CompileItem item) {
    using enum CompileItem::Kind;
    if (item.value.empty() || item.kind == feature || !holds(item)) return;
    if (item.is_path()) item.value = node.absolute(item.value);
    if (item.kind == source && is_object(item.value)) return add_object(item.value);
    if (item.kind == source) return add_unique(line_.lost, {"the source " + item.value});
    item.languages.clear();
    if (std::ranges::count(line_.compile, item) == 0) line_.compile.push_back(std::move(item));
  }

  void add_object(const std::string& file) {
    const LinkItem item{.kind = LinkItem::Kind::file, .value = file};
    if (std::ranges::count(line_.link, item) == 0) line_.link.push_back(item);
  }

  // Each component's part goes before the parts of all that it links, so those are made first and the order is
  // reversed.
  void add_link_line(const Node& node) {
    if (const auto [is_done, is_new] = is_done_.try_emplace(node, false); !is_new) {
      has_cycle_ = has_cycle_ || !is_done->second;
      return;
    }
    LinkLine items = with_whole_archive_features(node.component->link);
    std::erase_if(items,
                  [&](const LinkItem& item) { return item.role == LinkItem::Role::compile_only || !holds(item); });
    for (const LinkItem& item : items | std::views::reverse) {
      if (const auto other = node_of(item)) add_link_line(*other);
    }
    is_done_[node] = true;
    line_.link_languages.merge(Languages(node.component->link_languages));

    // The components that it links may need these libraries too.
    LinkLine& last = last_parts_.emplace_back();
    for (; !items.empty() && items.back().kind == LinkItem::Kind::library; items.pop_back())
      last.insert(last.begin(), items.back());
    LinkLine part;
    add_library(node, "", part);
    bool is_position_fixed = false;
    for (LinkItem& item : items) {
      is_position_fixed = is_position_fixed || item.kind == LinkItem::Kind::flag || is_group_bracket(item);
      if (item.is_path()) item.value = node.absolute(item.value);
      if (item.kind != LinkItem::Kind::component) {
        part.push_back(item);
      } else if (const auto other = node_of(item); other && (is_position_fixed || !item.feature.empty())) {
        add_library(*other, item.feature, part);
      }
    }
    parts_.push_back(std::move(part));
  }

  void add_library(const Node& node, const std::string& feature, LinkLine& part) {
    if (const std::string& file = node.component->location; !file.empty())
      part.push_back({.kind = LinkItem::Kind::file, .value = node.absolute(file), .feature = feature});
    for (const Node& other : node.component->only_forwards() ? nodes_in(node.component->link) : std::vector<Node>()) {
      if (!feature.empty()) add_library(other, feature, part);
    }
  }

  void finish_link_line() {
    using enum LinkItem::Kind;
    LinkLine& link = line_.link;
    std::set<std::string> whole;
    Strings run_paths;
    if (has_cycle_) link.push_back({.kind = group_begin, .feature = std::string(kRescan)});
    for (const std::vector<LinkLine>* parts : {&parts_, &last_parts_}) {
      for (const LinkItem& item : *parts | std::views::reverse | std::views::join) {
        // A second copy of a whole archive would define its symbols twice.
        if (whole.contains(item.value) || (has_cycle_ && is_group_bracket(item))) continue;
        if (item.feature == kWholeArchive) whole.insert(item.value);
        if (item.kind == file && needs_run_path(item.value))
          add_unique(run_paths, {fs::path(item.value).parent_path()});
        link.push_back(item);
      }
    }
    if (has_cycle_) link.push_back({.kind = group_end, .feature = std::string(kRescan)});
    for (const std::string& path : run_paths) link.push_back({.kind = run_path, .value = path});
  }

  PrebuiltPackages packages_;
  const Languages& languages_;
  CommandLine line_;
  std::map<const PrebuiltPackage*, Component> installed_;
  std::set<Node> compiled_with_;
  std::map<Node, bool> is_done_;
  std::vector<LinkLine> parts_;
  std::vector<LinkLine> last_parts_;
  bool has_cycle_ = false;
};

}  // namespace

CommandLine command_line_for(const std::vector<LinkItem>& links, PrebuiltPackages packages,
                             const Languages& languages) {
  return Flattener(packages, languages).run(links);
}

}  // namespace stax
