#include "resolve/naming.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_map>

#include "base/text.h"
#include "model/declarations.h"

namespace stax {
namespace {

using Group = std::vector<NodeId>;

// The names that several packages have.
std::map<std::string, Group> shared_names(const Graph& graph) {
  std::unordered_map<std::string_view, std::size_t> counts(graph.nodes.size());
  for (const Node& node : graph.nodes) ++counts[node.name];
  std::map<std::string, Group> groups;
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    if (const std::string& name = graph.nodes[id].name; counts[name] > 1) groups[name].push_back(id);
  }
  return groups;
}

// The segment before the last: the organisation, or the parent folder.
std::string owner_of(const Node& node) {
  const auto segments = split(node.origin, '/');
  const std::string_view owner = segments.size() < 2 ? "." : segments[segments.size() - 2];
  return owner == "." || owner == ".." ? "local" : to_valid_name(owner);
}

class Namer {
 public:
  explicit Namer(Graph& graph) : graph_(graph), declarations_(graph), chosen_(graph.nodes.size()) {}

  void run() {
    for (NodeId id = 0; id < graph_.nodes.size(); ++id) take_declared_name(id);
    for (const auto& [name, group] : shared_names(graph_)) separate_origins(group);
    for (const auto& [name, group] : shared_names(graph_)) separate_versions(group);
    for (const auto& [name, group] : shared_names(graph_)) refuse_collision(group);
  }

 private:
  void take_declared_name(NodeId id) {
    Node& node = graph_.nodes[id];
    const Declaration& nearest = declarations_.of(id).front();
    node.direct = !nearest.by;
    node.name = nearest.edge->alias;
    node.key = nearest.edge->key;
    node.tag.clear();
    for (const auto& [by, edge] : declarations_.of(id)) {
      if (node.tag.empty()) node.tag = edge->tag;
      if (node.label.empty() && edge->overridden_to.empty()) node.label = edge->entry->label;
      if (by || edge->entry->as.empty()) continue;
      if (chosen_[id] && edge->alias != node.name) {
        throw edge->entry->where.error(
            fmt::format("{} is the package that is named '{}' already", edge->key, node.name),
            "declare it once, with one name");
      }
      node.name = edge->alias;
      chosen_[id] = true;
    }
  }

  [[nodiscard]] bool collide(NodeId left, NodeId right) const {
    return left != right && graph_.nodes[left].condition.shares_a_build_with(graph_.nodes[right].condition);
  }

  void separate_origins(const Group& group) {
    Group renamed;
    for (const NodeId id : group) {
      const Node& node = graph_.nodes[id];
      const bool yields = std::ranges::any_of(group, [&](NodeId other) {
        const Node& rival = graph_.nodes[other];
        return rival.origin != node.origin && collide(id, other) && (!node.direct || rival.direct);
      });
      if (yields && !chosen_[id]) renamed.push_back(id);
    }
    for (const NodeId id : renamed) graph_.nodes[id].name.insert(0, owner_of(graph_.nodes[id]) + "--");
  }

  // The plain name goes to the target side before the host's, and to a direct dependency before others.
  void separate_versions(Group group) {
    std::ranges::stable_sort(group, {}, [&](NodeId id) {
      return std::tuple(!chosen_[id], !graph_.nodes[id].direct, graph_.nodes[id].condition.only_on_host());
    });
    Group keepers;
    for (const NodeId id : group) {
      Node& node = graph_.nodes[id];
      const bool is_second = std::ranges::any_of(
          keepers, [&](NodeId keeper) { return graph_.nodes[keeper].origin == node.origin && collide(id, keeper); });
      if (is_second && !chosen_[id]) {
        node.name += "--" + to_valid_name(node.version().empty() ? node.digest.hex().substr(0, 12) : node.version());
      } else {
        keepers.push_back(id);
      }
    }
  }

  void refuse_collision(const Group& group) const {
    for (const NodeId id : group) {
      const auto other = std::ranges::find_if(group, [&](NodeId rival) { return collide(id, rival); });
      if (other == group.end()) continue;
      throw Error(ErrorKind::invalid_input,
                  fmt::format("two packages are named '{}'\n  from {}\n  from {}", graph_.nodes[id].name,
                              declarations_.path(declarations_.of(id).front()),
                              declarations_.path(declarations_.of(*other).front())),
                  "declare one of them in `packages` with another name, using `as`");
    }
  }

  Graph& graph_;
  Declarations declarations_;
  std::vector<bool> chosen_;  // named by the root's `as`, and so never renamed
};

}  // namespace

void assign_names(Graph& graph) { Namer(graph).run(); }

}  // namespace stax
