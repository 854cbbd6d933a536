#include "compile/compile_plan.h"

#include <algorithm>
#include <set>
#include <thread>

#include "base/worker_pool.h"
#include "inspect/needs.h"
#include "inspect/optional_parts.h"

namespace stax {
namespace {

std::vector<PackageNode::Need> needs_of_node(const PackageNode& node, std::span<const PackageNode> nodes,
                                             std::span<const Provider> providers) {
  const PackagePlan& package = *node.plan;
  std::vector<PackageNode::Need> needs;
  const auto add = [&](const Dependency& edge) {
    const PackageNode* found = find_node(nodes, edge.name, edge.tool || !package.for_target);
    if (found != nullptr && found != &node && std::ranges::count(needs, found, &PackageNode::Need::package) == 0)
      needs.push_back({found, edge});
  };
  for (const Dependency& edge : package.dependencies) add(edge);
  const auto add_by_name = [&](const PackagePlan& other) {
    add({.name = other.name, .alias = other.name, .tool = !other.for_target && package.for_target});
  };
  for (const auto& [target, links] : package.links) {
    for (const Link& link : links) {
      if (const PackageNode* other = find_node(nodes, link.package, !package.for_target)) add_by_name(*other->plan);
    }
  }
  for (const GuessedNeed& need : guess_needs({&package, &node.contents}, providers))
    add_by_name(*providers[need.provider].plan);
  return needs;
}

}  // namespace

const ReadyPackage* PackageNode::compiled_to_run() const {
  const ReadyPackage* found = for_host == nullptr && !for_target.empty() ? for_target.front() : for_host;
  return found != nullptr && found->contents.is_compiled ? found : nullptr;
}

bool is_cached(const PackagePlan& package, BuildMode policy) {
  return !package.is_local() && package.overlay.build.value_or(policy) == BuildMode::cached;
}

std::vector<PackageNode*> plan_compiling(std::span<PackageNode> nodes, std::optional<BuildMode> policy,
                                         const Store& store, const Inputs& inputs) {
  const auto is_wanted = [&](const PackagePlan& package) {
    return package.linked && (!policy || is_cached(package, *policy));
  };
  parallel_for(nodes.size(), std::thread::hardware_concurrency(), [&](std::size_t i) {
    const PackagePlan& package = *nodes[i].plan;
    nodes[i].contents = inspect_files(package, PackageFiles(package, nodes[i].root, inputs),
                                      is_wanted(package) ? BuildTool::own : BuildTool::cmake, store);
  });
  std::vector<Provider> providers;
  for (const PackageNode& node : nodes) providers.push_back({node.plan, &node.contents});
  for (PackageNode& node : nodes) turn_off_unmet_parts(*node.plan, node.contents, providers);

  std::vector<PackageNode*> order;
  std::set<const PackageNode*> ordered;
  std::set<const PackageNode*> in_consumer;  // each is local or a subproject, or needs one
  for (const std::size_t index : order_by_needs(providers)) {
    PackageNode& node = *order.emplace_back(&nodes[index]);
    node.needs = needs_of_node(node, nodes, providers);
    // Of two that look for each other, the first does without.
    std::erase_if(node.needs, [&](const PackageNode::Need& need) { return !ordered.contains(need.package); });
    const bool has_sources = node.contents.has_sources() && node.plan->linked;
    const auto is_in_consumer = [&](const PackageNode::Need& need) { return in_consumer.contains(need.package); };
    if (policy && (node.plan->is_local() || (has_sources && !is_wanted(*node.plan)) ||
                   std::ranges::any_of(node.needs, is_in_consumer)))
      in_consumer.insert(&node);
    node.is_compiled = has_sources && !in_consumer.contains(&node);
    ordered.insert(&node);
  }
  return order;
}

const PackageNode* find_node(std::span<const PackageNode> nodes, const std::string& name, bool on_host) {
  const PackageNode* found = nullptr;
  for (const PackageNode& node : nodes) {
    const bool is_for_that_side = on_host ? node.plan->for_host : node.plan->for_target;
    if (node.plan->name == name && (found == nullptr || is_for_that_side)) found = &node;
  }
  return found;
}

}  // namespace stax
