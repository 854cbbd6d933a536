#include "resolve/ordering.h"

#include <algorithm>
#include <numeric>
#include <ranges>
#include <unordered_map>

namespace stax {
namespace {

void list_below(const Graph& graph, const std::vector<Edge>& edges, std::vector<bool>& seen,
                std::vector<NodeId>& order) {
  for (const Edge& edge : edges) {
    if (seen[edge.to]) continue;
    seen[edge.to] = true;
    list_below(graph, graph.nodes[edge.to].edges, seen, order);
    order.push_back(edge.to);
  }
}

// The graph has taken its nodes from another, in this order.
void renumber_edges(Graph& graph, const std::vector<NodeId>& order) {
  std::unordered_map<NodeId, NodeId> new_id;
  for (const NodeId id : order) new_id.emplace(id, new_id.size());
  for (Edge& edge : graph.roots) edge.to = new_id.at(edge.to);
  for (Node& node : graph.nodes) {
    for (Edge& edge : node.edges) edge.to = new_id.at(edge.to);
  }
}

}  // namespace

void rearrange(Graph& graph, const std::vector<NodeId>& order) {
  std::vector<Node> nodes;
  nodes.reserve(order.size());
  for (const NodeId id : order) nodes.push_back(std::move(graph.nodes[id]));
  graph.nodes = std::move(nodes);
  renumber_edges(graph, order);
}

Graph subgraph_below(const Graph& graph, NodeId top) {
  Graph below{.roots = graph.nodes.at(top).edges, .by_level = graph.by_level};
  std::vector<bool> seen(graph.nodes.size());
  std::vector<NodeId> order;
  list_below(graph, below.roots, seen, order);
  if (graph.by_level) std::ranges::sort(order);
  for (const NodeId id : order) below.nodes.push_back(graph.nodes[id]);
  renumber_edges(below, order);
  return below;
}

std::vector<NodeId> level_order(const Graph& graph) {
  std::vector<std::size_t> heights(graph.nodes.size());
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    for (const Edge& edge : graph.nodes[id].edges) heights[id] = std::max(heights[id], heights[edge.to] + 1);
  }
  std::vector<NodeId> order(graph.nodes.size());
  std::iota(order.begin(), order.end(), NodeId{0});
  std::ranges::stable_sort(
      order, {}, [&](NodeId id) { return std::pair(heights[id], graph.nodes[id].package->manifest().priority); });
  return order;
}

std::vector<NodeId> depth_first_order(const Graph& graph) {
  std::vector<bool> seen(graph.nodes.size());
  std::vector<NodeId> order;
  list_below(graph, graph.roots, seen, order);
  return order;
}

void propagate_conditions(Graph& graph) {
  for (Node& node : graph.nodes) node.condition = {};
  for (const Edge& edge : graph.roots)
    graph.nodes[edge.to].condition.add(PlatformCondition::everywhere().through(*edge.entry));
  for (const Node& node : std::views::reverse(graph.nodes)) {
    for (const Edge& edge : node.edges) {
      graph.nodes[edge.to].condition.add(
          node.condition.through(*edge.entry, node.package->variants[edge.variant].platform));
    }
  }
}

}  // namespace stax
