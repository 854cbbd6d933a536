#include "project/needs_graph.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "base/text.h"
#include "inspect/package_names.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// Fetching all at once is faster, and fetching each alone tells whose fault it is.
std::vector<fs::path> roots_of(std::span<const PackagePlan> plans, const FetchContext& context, Strings& faults) {
  try {
    return materialise(plans, context);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::integrity) throw;
    if (plans.size() == 1) faults.push_back(fmt::format("{}: {}", plans.front().name, error.cause()));
  }
  std::vector<fs::path> roots(plans.size());
  for (std::size_t i = 0; i < plans.size() && plans.size() > 1; ++i)
    roots[i] = roots_of(plans.subspan(i, 1), context, faults).front();
  return roots;
}

}  // namespace

InspectedPackages::InspectedPackages(Project& project, const Graph& graph)
    : plans(plan_packages(graph, select_what_exists(graph, {}), {})), contents(plans.size()) {
  const StoreLease lease(project.store());
  const std::vector<fs::path> roots = roots_of(plans, project.fetch_context(), unread);
  for (std::size_t i = 0; i < plans.size(); ++i) {
    contents[i].names = guess_names(plans[i]);
    try {
      if (!roots[i].empty())
        contents[i] = inspect_files(plans[i], {plans[i], roots[i], {}}, BuildTool::own, project.store());
    } catch (const Error&) {
      // It is for the build to say what is wrong with its description.
    }
  }
}

std::vector<Provider> InspectedPackages::providers() const {
  std::vector<Provider> all;
  all.reserve(plans.size());
  for (std::size_t i = 0; i < plans.size(); ++i) all.push_back({&plans[i], &contents[i]});
  return all;
}

Strings InspectedPackages::needs_of(std::size_t index, bool only_required) const {
  const PackagePlan& plan = plans[index];
  Strings names;
  for (const Dependency& dependency : plan.dependencies) add_unique(names, {dependency.name});
  for (const Link& link : plan.links | std::views::values | std::views::join) add_unique(names, {link.package});
  if (!contents[index].project.lookups.empty()) {
    for (const GuessedNeed& need : guess_needs({&plan, &contents[index]}, providers())) {
      if (need.required || !only_required) add_unique(names, {plans[need.provider].name});
    }
  }
  std::erase(names, plan.name);
  return names;
}

NeedsByName find_needs(Project& project, const Graph& graph) {
  if (graph.nodes.size() < 2) return {};
  const InspectedPackages packages(project, graph);
  if (!packages.unread.empty()) {
    project.context().reporter.warning(fmt::format(
        "edges that only build files show may be missing, as some files were not read\n  {}", packages.unread.front()));
  }
  NeedsByName needs;
  for (const std::size_t index : order_by_needs(packages.providers())) {
    Strings names = packages.needs_of(index);
    // Of two that look for each other, the first does without.
    std::erase_if(names, [&](const std::string& name) { return !needs.contains(name); });
    needs.emplace(packages.plans[index].name, std::move(names));
  }
  return needs;
}

Graph with_groups(Graph graph, const GroupChoice& groups) {
  check_groups(graph, groups);
  std::vector<Edge> roots;
  for (const Edge* edge : roots_for(graph, groups)) roots.push_back(*edge);
  graph.roots = std::move(roots);
  // An edge to a submodule has no entry.
  for (Node& node : graph.nodes)
    std::erase_if(node.edges, [](const Edge& edge) { return edge.entry != nullptr && !edge.entry->groups.empty(); });
  return graph;
}

Graph with_needs(Graph graph, const NeedsByName& needs) {
  std::map<std::string, Edge> declared;  // by the name that it leads to
  for (const Edge& edge : graph.roots) declared.emplace(graph.nodes[edge.to].name, edge);
  for (const Node& node : graph.nodes) {
    for (const Edge& edge : node.edges) declared.emplace(graph.nodes[edge.to].name, edge);
  }
  std::set<NodeId> needed;
  for (Node& node : graph.nodes) {
    const auto names = needs.find(node.name);
    for (const std::string& name : names == needs.end() ? Strings{} : names->second) {
      // A build file may look for a package of a group that is left out.
      const auto found = declared.find(name);
      if (found == declared.end()) continue;
      const Edge& edge = found->second;
      needed.insert(edge.to);
      if (std::ranges::count(node.edges, edge.to, &Edge::to) == 0) node.edges.push_back(edge);
    }
  }
  std::erase_if(graph.roots, [&](const Edge& edge) { return edge.entry->indirect && needed.contains(edge.to); });
  return graph;
}

}  // namespace stax
