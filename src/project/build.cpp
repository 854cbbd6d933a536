#include "project/build.h"

#include <map>
#include <set>

#include "fetch/materialise.h"
#include "project/provided.h"
#include "project/recovery.h"
#include "project/store_use.h"
#include "project/system_needs.h"
#include "project/vendor.h"
#include "store/gc_roots.h"

namespace stax {

namespace {

// What sets a build apart from a plain one.
std::string flags_of(const BuildRequest& request) {
  std::string flags;
  if (request.platforms.target != Platform::host()) flags += "--platform " + request.platforms.target.str() + '\n';
  if (request.groups.all) flags += "--all-groups\n";
  for (const std::string& group : request.groups.names) flags.append("--group ").append(group) += '\n';
  if (request.copy) flags += "--copy\n";
  if (request.lock.trial != Trial::none) flags += request.lock.trial == Trial::minimal ? "--minimal\n" : "--latest\n";
  return flags;
}

void install_build(Build& build, const Project& project, const BuildRequest& request) {
  const fs::path place = install_folder_of(project, request);
  if (const auto flags = flags_of_install(place); request.spares_other_build && flags && flags != flags_of(request)) {
    build.resolution.save_lock();
    keep_for(place / "packages", project.store(), build.resolution.graph, build.packages);
    return;
  }
  const std::vector<Installable> installables = installables_of(build);
  InstallFolder folder(place, installables, request.copy);
  build.resolution.save_lock();
  folder.commit();
  note_flags_of_install(place, flags_of(request));
  keep_for(place, project.store(), build.resolution.graph, build.packages);
  for (std::size_t i = 0; i < build.packages.size(); ++i) {
    if (request.copy && !installables[i].local) build.roots[i] = folder.path_of(installables[i].name);
  }
}

}  // namespace

Plan Build::plan() const {
  Plan plan;
  // Where the host needs another build of a package that the target has too, that one is "<name>--host".
  std::set<std::string> twins;
  for (std::size_t i = 1; i < packages.size(); ++i) {
    if (packages[i].name == packages[i - 1].name) twins.insert(packages[i].name);
  }
  const auto name_for = [&](const std::string& name, bool on_host) {
    return on_host && twins.contains(name) ? name + "--host" : name;
  };
  for (std::size_t i = 0; i < packages.size(); ++i) {
    const PackagePlan& package = packages[i];
    PlannedPackage planned{.name = name_for(package.name, !package.for_target),
                           .ref = package.key,
                           .version = package.version,
                           .digest = package.digest,
                           .path = to_standard(roots[i])};
    for (const Dependency& dependency : package.dependencies) {
      planned.dependencies.push_back(name_for(dependency.name, dependency.tool || !package.for_target));
    }
    plan.packages.push_back(std::move(planned));
  }
  return plan;
}

void plan_build(Build& build, Project& project, const BuildRequest& request) {
  build.selection = select(build.resolution.graph, request.platforms, request.only, request.groups);
  build.packages = plan_packages(build.resolution.graph, build.selection, request.platforms);
  if (request.only) keep_needed(build.packages, *request.only);
  if (request.dry_run) {
    for (const PackagePlan& package : build.packages) build.roots.push_back(root_of(package, project.store()));
  } else {
    build.roots = materialise(build.packages, project.fetch_context());
    if (request.finds_provided) find_provided(project, build.packages);
    push_sources(project, build.resolution.graph);
  }
}

Build prepare_build(Project& project, const BuildRequest& request) {
  const StoreLease lease(project.store());
  Build build{.resolution = resolve_project(project, request.lock)};
  check_groups(build.resolution.graph, request.groups);
  plan_build(build, project, request);
  return build;
}

Build build_project(Project& project, const BuildRequest& request, const SystemPolicy& policy) {
  if (request.dry_run) return prepare_build(project, request);
  const FileLock one_at_a_time = lock_project(project.root().folder);
  const StoreLease lease(project.store());
  // The policy may install what is provided, so that is looked for afterwards.
  BuildRequest files_only = request;
  files_only.finds_provided = false;
  Build build = prepare_build(project, files_only);
  check_system(project, build.packages, policy);
  if (request.finds_provided) find_provided(project, build.packages, policy);
  install_build(build, project, request);
  return build;
}

void build_members(Project& project, const BuildRequest& request,
                   const std::function<void(const Member&, Build)>& on_build) {
  const std::vector<const Member*> members = project.workspace().in_dependency_order();
  const FileLock one_at_a_time = lock_project(project.root().folder);
  const StoreLease lease(project.store());
  Resolution whole = resolve_workspace(project, request.lock);
  std::map<fs::path, NodeId> by_folder;
  for (NodeId id = 0; id < whole.graph.nodes.size(); ++id) by_folder.emplace(whole.graph.nodes[id].package->folder, id);
  for (const Member* member : members) {
    project.focus_on(member->name);
    Build build{.resolution = whole.seen_from(by_folder.at(project.folder()))};
    plan_build(build, project, request);
    install_build(build, project, request);
    whole.lock_is_due = false;
    on_build(*member, std::move(build));
  }
}

fs::path install_folder_of(const Project& project, const BuildRequest& request) {
  if (request.out) return fs::absolute(*request.out).lexically_normal();
  const auto variable = project.context().environment.get("STAX_INSTALL_DIR");
  return variable ? fs::absolute(*variable).lexically_normal() : project.folder() / ".stax";
}

std::vector<Installable> installables_of(const Build& build) {
  const Plan plan = build.plan();
  std::vector<Installable> installables;
  installables.reserve(build.packages.size());
  for (std::size_t i = 0; i < build.packages.size(); ++i) {
    installables.push_back(
        {.name = plan.packages[i].name, .source = build.roots[i], .local = build.packages[i].is_used_in_place()});
  }
  return installables;
}

}  // namespace stax
