#include "resolve/resolver.h"

#include <fmt/core.h>

#include <algorithm>

#include "resolve/attempt.h"
#include "resolve/fixes.h"
#include "resolve/naming.h"
#include "resolve/ordering.h"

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

Outcome outcome_of(const Package& root, const Lock& lock, PackageSource& source, const ResolveOptions& options) try {
  auto result = Attempt(root, lock, source, options).run();
  if (auto* failure = std::get_if<NoAnswer>(&result)) return {.no_answer = std::move(*failure)};
  Outcome outcome{.resolves = true};
  const Graph& graph = std::get<WalkResult>(result).graph;
  for (const Edge& edge : graph.roots) outcome.tags.emplace(graph.nodes[edge.to].origin, edge.tag);
  for (const Node& node : graph.nodes) outcome.tags.emplace(node.origin, node.tag);
  return outcome;
} catch (const Error&) {
  return {};
}

WalkResult walk_or_explain(const Package& root, const Lock& lock, PackageSource& source,
                           const ResolveOptions& options) {
  auto result = Attempt(root, lock, source, options).run();
  const auto* failure = std::get_if<NoAnswer>(&result);
  if (failure == nullptr) return std::get<WalkResult>(std::move(result));
  const auto try_out = [&](const Package& changed) { return outcome_of(changed, lock, source, options); };
  throw Error(ErrorKind::unresolvable, failure->cause, fixes_for(*failure, root, try_out));
}

}  // namespace

Graph resolve(const Package& root, const Lock& lock, PackageSource& source, const ResolveOptions& options) {
  const Manifest& manifest = root.manifest();
  decltype(Graph::floating) floating;
  check_floating(manifest, manifest.policy.floating, floating);
  WalkResult result = walk_or_explain(root, lock, source, options);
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
  if (manifest.policy.order == Policy::Order::level) rearrange(graph, level_order(graph));
  graph.by_level = manifest.policy.order == Policy::Order::level;
  assign_names(graph);
  return std::move(graph);
}

Strings reasons_against(const Package& root, PackageSource& source, const std::string& origin, const std::string& tag) {
  const Lock none;
  const ResolveOptions options;
  return Attempt(root, none, source, options).reasons_against({origin, tag});
}

Graph rooted_at(const Graph& graph, NodeId root) {
  Graph view = subgraph_below(graph, root);
  view.lock = graph.lock;
  propagate_conditions(view);
  assign_names(view);
  return view;
}

}  // namespace stax
