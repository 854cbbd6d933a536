#include "resolve/resolver.h"

#include <fmt/core.h>

#include <algorithm>

#include "resolve/conflicts.h"
#include "resolve/graph_limits.h"
#include "resolve/naming.h"
#include "resolve/ordering.h"
#include "resolve/prefetcher.h"
#include "resolve/walk.h"

namespace stax {
namespace {

void check_floating(const Manifest& manifest, Policy::Floating policy, decltype(Graph::floating)& floating) {
  for (const Entry& entry : manifest.entries) {
    // A peer is not fetched, so nothing floats.
    if (policy == Policy::Floating::allow || entry.peer || !is_floating(entry.source)) continue;
    const std::string cause =
        fmt::format("{} is floating: {}", lock_key(entry.source),
                    has_range(entry.source) ? "it is a range" : "without a version, it means the latest");
    if (policy == Policy::Floating::deny) {
      throw entry.where.error(cause, "name a version or a digest, as policy.floating is 'deny'");
    }
    floating.emplace_back(
        lock_key(entry.source),
        fmt::format("{}: {}. Name a version, or set policy.floating to 'allow'", entry.where.str(), cause));
  }
}

// Walks and reviews the versions until they stay as they are.
WalkResult walk_until_stable(const Package& root, const Lock& lock, PackageSource& source,
                             const ResolveOptions& options) {
  const Manifest& manifest = root.manifest();
  const LockedPins locked(lock, options);
  VersionChooser versions(manifest.policy, options, locked, source);
  const Pins pins(manifest, lock, options, locked, versions);
  Prefetcher prefetcher(root, pins, source, options);
  prefetcher.from_root();
  while (true) {
    WalkResult result = walk(root, pins, source, options);
    propagate_conditions(result.graph);
    VersionChooser::Review review = versions.review(result.graph, result.requirements);
    if (!review.changed.empty()) {
      prefetcher.from(review.changed);
      continue;
    }
    result.lock.flush_into(result.graph);
    for (const std::string& key : options.locked_only ? review.unmet : Strings{})
      result.graph.unlocked.emplace(key, LockEntry{});
    if (!result.graph.unlocked.empty()) return result;
    if (result.error) throw Error(*result.error);
    if (result.graph.nodes.size() > kMaxPackages) throw too_many_packages();
    if (review.error) throw Error(*review.error);
    result.graph.warnings.insert(result.graph.warnings.end(), review.warnings.begin(), review.warnings.end());
    return result;
  }
}

}  // namespace

Graph resolve(const Package& root, const Lock& lock, PackageSource& source, const ResolveOptions& options) {
  const Manifest& manifest = root.manifest();
  decltype(Graph::floating) floating;
  check_floating(manifest, manifest.policy.floating, floating);
  WalkResult result = walk_until_stable(root, lock, source, options);
  Graph& graph = result.graph;
  if (!graph.unlocked.empty()) return std::move(graph);

  graph.floating = std::move(floating);
  for (const Node& node : graph.nodes) {
    if (node.package->is_local()) check_floating(node.package->manifest(), manifest.policy.floating, graph.floating);
  }
  for (const std::span<const Override> rules : {options.local_overrides, std::span(manifest.overrides)}) {
    for (const Override& rule : rules) {
      if (rule.implied || std::ranges::count(result.overrides_used, rule.origin, &Override::origin) > 0) continue;
      graph.warnings.push_back(
          fmt::format("{}: the override of {} matches nothing in the graph", rule.where.str(), rule.origin));
    }
  }
  rearrange(graph, depth_first_order(graph));
  refuse_conflicts(graph, manifest);
  refuse_exclusions(graph, manifest);
  if (manifest.policy.order == Policy::Order::level) rearrange(graph, level_order(graph));
  graph.by_level = manifest.policy.order == Policy::Order::level;
  assign_names(graph);
  return std::move(graph);
}

Graph rooted_at(const Graph& graph, NodeId root) {
  Graph view = graph;
  view.roots = graph.nodes.at(root).edges;
  std::vector<NodeId> order = depth_first_order(view);
  if (graph.by_level) std::ranges::sort(order);
  rearrange(view, order);
  propagate_conditions(view);
  assign_names(view);
  return view;
}

}  // namespace stax
