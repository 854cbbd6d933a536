#include "plan/selection.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>
#include <set>
#include <span>

#include "base/text.h"
#include "model/declarations.h"
#include "model/unknown_package.h"

namespace stax {
namespace {

// A whole workspace has the groups of its members too. A member that depends on another does not.
std::vector<const Edge*> roots_with_groups(const Graph& graph) {
  std::vector<const Edge*> roots;
  for (const Edge& edge : graph.roots) roots.push_back(&edge);
  for (const Edge& member : graph.roots) {
    for (const Edge& edge : member.entry->implied ? std::span(graph.nodes[member.to].edges) : std::span<const Edge>()) {
      if (!edge.entry->groups.empty()) roots.push_back(&edge);
    }
  }
  return roots;
}

std::vector<const Edge*> chosen_roots(const Graph& graph, const Strings& wanted, const GroupChoice& groups) {
  std::vector<const Edge*> roots = roots_with_groups(graph);
  std::set<std::string> needed;
  const auto is_chosen = [&](const Edge* edge) {
    return groups.takes(*edge->entry) || needed.contains(edge->alias) ||
           std::ranges::count(wanted, graph.nodes[edge->to].name) > 0;
  };
  for (std::size_t before = SIZE_MAX; before != needed.size();) {
    before = needed.size();
    for (const Edge* edge : roots) {
      if (const auto& needs = edge->entry->overlay.needs; needs && is_chosen(edge))
        needed.insert(needs->begin(), needs->end());
    }
  }
  std::erase_if(roots, std::not_fn(is_chosen));
  return roots;
}

class Selector {
 public:
  Selector(const Graph& graph, const Platforms& platforms, bool lenient = false)
      : graph_(graph), platforms_(platforms), lenient_(lenient), sides_(graph.nodes.size()) {}

  Selection run(const std::optional<Strings>& wanted, const GroupChoice& groups) && {
    Selection selection;
    for (const Edge* root : chosen_roots(graph_, wanted.value_or(Strings{}), groups)) {
      const Edge& edge = *root;
      const Node& node = graph_.nodes[edge.to];
      const bool unwanted = wanted && std::ranges::find(*wanted, node.name) == wanted->end();
      if (unwanted && !variant_for(*node.package, edge.entry->tool ? platforms_.host : platforms_.target)) continue;
      if (follow(edge, false, true)) selection.roots.push_back(&edge);
    }
    // Dependents come last in the graph, so going backwards meets each package after all who use it.
    for (NodeId id = graph_.nodes.size(); id-- > 0;) {
      for (auto& selected : sides_[id]) {
        if (selected) follow_edges(*selected);
      }
    }
    for (auto& [target, host] : sides_) {
      if (target && host && target->variant == host->variant) {
        target->for_host = true;
        target->linked = target->linked || host->linked;
        host.reset();
      }
      if (target) selection.packages.push_back(std::move(*target));
      if (host) selection.packages.push_back(std::move(*host));
    }
    selection.unavailable = unavailable(selection);
    return selection;
  }

 private:
  [[nodiscard]] std::map<std::string, std::string> unavailable(const Selection& selection) const {
    std::map<std::string, std::string> reasons;
    for (const auto& [edge, reason] : unmet_) reasons.emplace(graph_.nodes[edge->to].name, reason);
    for (const Selected& selected : selection.packages) {
      for (const Edge& edge : graph_.nodes[selected.node].edges) {
        const auto below = reasons.find(graph_.nodes[edge.to].name);
        const bool needed = unmet_.contains(&edge) || std::ranges::count(selected.edges, &edge) > 0;
        if (below != reasons.end() && needed && !edge.entry->tool)
          reasons.emplace(graph_.nodes[selected.node].name, below->second);
      }
    }
    return reasons;
  }

  void follow_edges(Selected& selected) {
    for (const Edge& edge : graph_.nodes[selected.node].edges) {
      if (edge.variant == selected.variant && edge.entry->groups.empty() &&
          follow(edge, selected.for_host, selected.linked)) {
        selected.edges.push_back(&edge);
      }
    }
  }

  bool follow(const Edge& edge, bool from_host, bool linked) {
    const Entry& entry = *edge.entry;
    const bool on_host = from_host || entry.tool;
    const Platform& platform = on_host ? platforms_.host : platforms_.target;
    if (!entry.is_for(platform)) return false;

    const auto variant = variant_for(*graph_.nodes[edge.to].package, platform);
    if (!variant && entry.optional) return false;
    if (!variant && !lenient_) throw no_build(edge, platform);
    if (!variant) {
      unmet_.emplace(&edge, no_build(edge, platform).what());
      return false;
    }
    auto& selected = sides_[edge.to][on_host ? 1 : 0];
    if (!selected) selected = {.node = edge.to, .variant = *variant, .for_target = !on_host, .for_host = on_host};
    selected->linked = selected->linked || (linked && !entry.visibility.sealed());
    return true;
  }

  [[nodiscard]] Error no_build(const Edge& edge, const Platform& platform) const {
    Strings offered;
    for (const Variant& variant : graph_.nodes[edge.to].package->variants) offered.push_back(variant.platform.str());
    const Declarations declarations(graph_);
    const auto declaration = std::ranges::find(declarations.of(edge.to), &edge, &Declaration::edge);
    return {ErrorKind::unusable,
            fmt::format("{} has no build for {}; it offers {}\n  declared at {}", edge.key, platform.str(),
                        join(offered, ", "), declarations.path(*declaration)),
            "limit its entry with `platforms`, mark it `optional`, or publish a build with `stax push --platform`"};
  }

  const Graph& graph_;
  const Platforms& platforms_;
  bool lenient_;
  std::map<const Edge*, std::string> unmet_;
  std::vector<std::array<std::optional<Selected>, 2>> sides_;  // by node: the target's build, then the host's
};

}  // namespace

std::optional<std::size_t> variant_for(const Package& package, const Platform& platform) {
  std::vector<Platform> offered;
  for (const Variant& variant : package.variants) offered.push_back(variant.platform);
  return best_match(offered, platform);
}

void check_groups(const Graph& graph, const GroupChoice& groups) {
  Strings known;
  for (const Edge* edge : roots_with_groups(graph)) add_unique(known, edge->entry->groups);
  for (const std::string& name : groups.names) {
    if (std::ranges::count(known, name) == 0) throw unknown_name("group", name, known);
  }
}

std::vector<const Edge*> roots_for(const Graph& graph, const GroupChoice& groups) {
  return chosen_roots(graph, {}, groups);
}

Selection select(const Graph& graph, const Platforms& platforms, const std::optional<Strings>& wanted,
                 const GroupChoice& groups) {
  for (const std::string& name : wanted.value_or(Strings{})) {
    if (std::ranges::find(graph.nodes, name, &Node::name) == graph.nodes.end()) throw unknown_package(name, graph);
  }
  return Selector(graph, platforms).run(wanted, groups);
}

Selection select_what_exists(const Graph& graph, const Platforms& platforms) {
  return Selector(graph, platforms, /*lenient=*/true).run({}, {.all = true});
}

}  // namespace stax
