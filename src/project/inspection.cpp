#include "project/inspection.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "buildfiles/variant.h"
#include "compile/compile_plan.h"
#include "inspect/needs.h"
#include "inspect/package_names.h"
#include "project/needs_graph.h"
#include "store/gc_roots.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

void inspect_project(const PackagePlan& plan, const PackageContents& contents, const BuildVariant& policy,
                     Inspection& inspection) {
  const CMakeProject& project = contents.project;
  inspection.kind = "CMake project";
  inspection.build_files = {fs::path(project.folder) / "CMakeLists.txt"};
  for (const CMakeTarget& target : project.targets) {
    if (target.is_library()) inspection.targets.push_back(target.name);
    if (target.type == CMakeTarget::Type::program) inspection.programs.push_back(target.name);
  }
  const TargetChoice choice(project.targets, plan.name, declared_names(plan), contents.names.all,
                            preferred_linkage(plan, variant_of(plan, policy)));
  for (const CMakeTarget* target : choice.default_targets()) inspection.default_targets.push_back(target->name);
  inspection.options = project.options;
  inspection.downloads = project.downloads;
  if (!project.read_whole) inspection.problem = "its CMake files take too long to read, so this may be incomplete";
}

void add_lookups(const PackagePlan& plan, const PackageFiles& files, const PackageContents& contents,
                 Inspection& inspection) {
  for (const BuildLookup& lookup : contents.project.lookups) {
    Strings names{lookup.name};
    append(names, lookup.alternatives);
    for (const std::string& name : lookup.kind == BuildLookup::Kind::target ? Strings{} : names) {
      if (std::ranges::count(inspection.looks_for, to_lower(name), to_lower) == 0) inspection.looks_for.push_back(name);
    }
  }
  std::vector<BuildLookup> lookups = lookups_with_options(plan, files, contents);
  std::ranges::stable_partition(lookups, &BuildLookup::required);
  for (const BuildLookup& lookup : lookups) {
    const auto is_same = [&](const BuildLookup& other) { return to_lower(other.name) == to_lower(lookup.name); };
    const bool is_library = lookup.required ? !is_toolchain_library(lookup.name) : is_for_a_library(lookup);
    if (lookup.is_worth_naming && is_library && !answers(contents, lookup) &&
        std::ranges::none_of(inspection.lookups, is_same))
      inspection.lookups.push_back(lookup);
  }
}

Inspection inspection_of(const PackagePlan& plan, Project& project) {
  const StoreLease lease(project.store());
  const PackageFiles files(plan, materialise({&plan, 1}, project.fetch_context()).front(), {});
  const PackageContents contents = inspect_files(plan, files, BuildTool::cmake, project.store());
  Inspection inspection{.names = contents.names.all, .problem = contents.unbuilt};
  if (contents.is_project()) {
    add_lookups(plan, files, contents, inspection);
  } else if (const PackageContents own = inspect_files(plan, files, BuildTool::own, project.store());
             own.is_project()) {
    add_lookups(plan, files, own, inspection);
    if (is_cached(plan, project.root().manifest().policy.build)) inspection.problem.clear();
  }
  if (contents.kind == PackageContents::Kind::cmake_project) {
    inspect_project(plan, contents, project.manifest().policy.variant, inspection);
  } else if (contents.kind == PackageContents::Kind::cmake_config) {
    inspection.kind = "CMake config package";
    for (const CMakeConfig& config : contents.configs) inspection.build_files.push_back(config.file);
  } else {
    inspection.kind = plan.description().targets ? "described by targets" : "files";
    for (const Component& target : contents.components) {
      if (target.exported) inspection.targets.push_back(target.name);
    }
    inspection.default_targets = plan.description().targets ? plan.default_targets() : Strings{plan.name};
  }
  return inspection;
}

}  // namespace

std::optional<Inspection> inspect_package(Project& project, const Entry& entry, const Package& package) {
  auto plan = plan_alone(entry.source, package, Platform::host(), entry.overlay);
  if (plan && !entry.as.empty()) plan->name = entry.as;
  return plan ? std::optional(inspection_of(*plan, project)) : std::nullopt;
}

std::optional<Inspection> inspect_package(Project& project, const Graph& graph, const std::string& name) {
  const Platforms platforms;
  const std::vector<PackagePlan> plans = plan_packages(graph, select_what_exists(graph, platforms), platforms);
  const auto subject = std::ranges::find(plans, name, &PackagePlan::name);
  if (subject == plans.end()) return std::nullopt;
  Inspection inspection = inspection_of(*subject, project);
  for (const Dependency& dependency : subject->dependencies) inspection.needs.push_back(dependency.name);
  if (!inspection.looks_for.empty() && !subject->overlay.needs)
    add_unique(inspection.needs,
               InspectedPackages(project, graph).needs_of(static_cast<std::size_t>(subject - plans.begin())));
  return inspection;
}

}  // namespace stax
