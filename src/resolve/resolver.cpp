#include "resolve/resolver.h"

#include <fmt/core.h>

#include <ranges>

#include "resolve/conflicts.h"
#include "resolve/look_ahead.h"
#include "resolve/naming.h"
#include "resolve/walk.h"

namespace stax {
namespace {

void spread_reach(Graph& graph) {
  for (const Edge& edge : graph.roots) graph.nodes[edge.to].reach.add(Reach::everywhere().through(*edge.entry));
  for (const Node& node : std::views::reverse(graph.nodes)) {
    for (const Edge& edge : node.edges) {
      graph.nodes[edge.to].reach.add(node.reach.through(*edge.entry, node.package->variants[edge.variant].platform));
    }
  }
}

void check_floating(const std::vector<Edge>& edges, Policy::Floating policy, Graph& graph) {
  for (const Edge& edge : edges) {
    const auto* reference = std::get_if<Reference>(&edge.entry->source);
    if (policy == Policy::Floating::allow || reference == nullptr || reference->digest) continue;
    if (!reference->has_range() && reference->tag()->str() != "latest") continue;
    const std::string cause = fmt::format("{} is floating: {}", edge.key,
                                          reference->has_range() ? "it is a range" : "'latest' can move at any time");
    if (policy == Policy::Floating::deny) {
      throw edge.entry->where.error(cause, "name a version or a digest, as policy.floating is 'deny'");
    }
    graph.warnings.push_back(
        fmt::format("{}: {}. Name a version, or set policy.floating to 'allow'", edge.entry->where.str(), cause));
  }
}

}  // namespace

Graph resolve(const Package& root, const Lock& lock, PackageSource& source, const ResolveOptions& options) {
  const Manifest& manifest = root.variants.front().manifest;
  const Pins pins(manifest, lock, options);
  look_ahead(root, lock, pins, source, options);
  Graph graph = walk(root, lock, pins, source, options);
  spread_reach(graph);

  check_floating(graph.roots, manifest.policy.floating, graph);
  for (const Node& node : graph.nodes) {
    if (node.package->is_local()) check_floating(node.edges, manifest.policy.floating, graph);
  }
  refuse_conflicts(graph, manifest);
  assign_names(graph);
  return graph;
}

}  // namespace stax
