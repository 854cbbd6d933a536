#include "compile/compile_plan.h"

#include <algorithm>
#include <thread>

#include "base/worker_pool.h"
#include "inspect/needs.h"

namespace stax {
namespace {

std::vector<NeededPackage> needs_of_package(std::size_t index, std::span<const PackagePlan> packages,
                                            std::span<const Provider> providers) {
  const PackagePlan& package = packages[index];
  std::vector<NeededPackage> needs;
  const auto add = [&](const Dependency& edge) {
    const auto found = find_build(packages, edge.name, edge.tool || !package.for_target);
    if (found && *found != index && std::ranges::count(needs, *found, &NeededPackage::package) == 0)
      needs.push_back({*found, edge});
  };
  for (const Dependency& edge : package.dependencies) add(edge);
  const auto add_by_name = [&](const PackagePlan& other) {
    add({.name = other.name, .alias = other.name, .tool = !other.for_target && package.for_target});
  };
  for (const auto& [target, links] : package.links) {
    for (const Link& link : links) {
      if (const auto other = find_build(packages, link.package, !package.for_target)) add_by_name(packages[*other]);
    }
  }
  for (const GuessedNeed& need : guess_needs(providers[index], providers)) add_by_name(packages[need.provider]);
  return needs;
}

}  // namespace

CompilePlan plan_compiling(std::span<const PackagePlan> packages, std::span<const fs::path> roots,
                           std::optional<BuildMode> policy, const Store& store, const Inputs& inputs) {
  const std::size_t count = packages.size();
  const auto is_wanted = [&](const PackagePlan& package) {
    return package.linked &&
           (!policy || (!package.is_local() && package.overlay.build.value_or(*policy) == BuildMode::cached));
  };
  CompilePlan plan{.contents = std::vector<PackageContents>(count),
                   .needs = decltype(plan.needs)(count),
                   .is_compiled = std::vector<bool>(count)};
  parallel_for(count, std::thread::hardware_concurrency(), [&](std::size_t i) {
    plan.contents[i] = inspect_files(packages[i], PackageFiles(packages[i], roots[i], inputs),
                                     is_wanted(packages[i]) ? BuildTool::own : BuildTool::cmake, store);
  });
  std::vector<Provider> providers;
  for (std::size_t i = 0; i < count; ++i) providers.push_back({&packages[i], &plan.contents[i]});
  plan.order = order_by_needs(providers);

  std::vector<bool> is_ordered(count);
  std::vector<bool> needs_consumer(count);  // it is local or a subproject, or needs one
  for (const std::size_t i : plan.order) {
    plan.needs[i] = needs_of_package(i, packages, providers);
    // Of two that look for each other, the first does without.
    std::erase_if(plan.needs[i], [&](const NeededPackage& need) { return !is_ordered[need.package]; });
    const bool has_sources = plan.contents[i].has_sources() && packages[i].linked;
    needs_consumer[i] =
        policy &&
        (packages[i].is_local() || (has_sources && !is_wanted(packages[i])) ||
         std::ranges::any_of(plan.needs[i], [&](const NeededPackage& need) { return needs_consumer[need.package]; }));
    plan.is_compiled[i] = has_sources && !needs_consumer[i];
    is_ordered[i] = true;
  }
  return plan;
}

}  // namespace stax
