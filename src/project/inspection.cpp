#include "project/inspection.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "buildfiles/variant.h"
#include "inspect/needs.h"
#include "inspect/package_names.h"
#include "store/gc_roots.h"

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
  for (const BuildLookup& lookup : project.lookups) {
    if (std::ranges::count(inspection.looks_for, to_lower(lookup.name), to_lower) == 0)
      inspection.looks_for.push_back(lookup.name);
  }
  inspection.options = project.options;
  inspection.downloads = project.downloads;
  if (!project.read_whole) inspection.problem = "its CMake files take too long to read, so this may be incomplete";
}

Inspection inspection_of(const PackagePlan& plan, const PackageContents& contents, const Project& project) {
  Inspection inspection{.names = contents.names.all, .problem = contents.unbuilt};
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

std::optional<Inspection> inspect_package(Project& project, const Source& source, const Package& package) {
  const auto plan = plan_alone(source, package, Platform::host());
  if (!plan) return std::nullopt;
  const StoreLease lease(project.store());
  const PackageFiles files(*plan, materialise({&*plan, 1}, project.fetch_context()).front(), {});
  return inspection_of(*plan, inspect_files(*plan, files, BuildTool::cmake, project.store()), project);
}

std::optional<Inspection> inspect_package(Project& project, const Graph& graph, const std::string& name) {
  const Platforms platforms;
  const std::vector<PackagePlan> plans = plan_packages(graph, select_what_exists(graph, platforms), platforms);
  const auto subject = std::ranges::find(plans, name, &PackagePlan::name);
  if (subject == plans.end()) return std::nullopt;
  const StoreLease lease(project.store());
  const auto contents_of = [&](std::span<const PackagePlan> packages) {
    const std::vector<fs::path> roots = materialise(packages, project.fetch_context());
    std::vector<PackageContents> contents;
    for (std::size_t i = 0; i < packages.size(); ++i) {
      contents.push_back(inspect_files(packages[i], {packages[i], roots[i], {}}, BuildTool::cmake, project.store()));
    }
    return contents;
  };

  const PackageContents own = contents_of({&*subject, 1}).front();
  Inspection inspection = inspection_of(*subject, own, project);
  for (const Dependency& dependency : subject->dependencies) inspection.needs.push_back(dependency.name);
  if (own.project.lookups.empty() || subject->overlay.needs) return inspection;
  const std::vector<PackageContents> all = contents_of(plans);
  std::vector<Provider> providers;
  for (std::size_t i = 0; i < plans.size(); ++i) providers.push_back({&plans[i], &all[i]});
  for (const GuessedNeed& need : guess_needs({&*subject, &own}, providers)) {
    const std::string& needed = plans[need.provider].name;
    if (std::ranges::count(inspection.needs, needed) == 0) inspection.needs.push_back(needed);
  }
  return inspection;
}

}  // namespace stax
