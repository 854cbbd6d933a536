#include "project/cmake.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "base/disk.h"
#include "base/draft.h"
#include "base/glob.h"
#include "emit/cmake_output.h"
#include "format/manifest_reader.h"
#include "project/cmake_facts.h"
#include "project/cmake_subproject.h"
#include "project/materialise.h"
#include "project/recovery.h"
#include "project/store_use.h"
#include "project/system_needs.h"
#include "store/ledger.h"

namespace stax {
namespace {

fs::path root_manifest_for(const CMakeRequest& request) {
  if (!request.root.empty()) return request.root;
  // A subproject may call before the top folder does.
  if (fs::equivalent(request.top, ".")) return request.manifest;
  return manifest_in(request.top).value_or(request.manifest);
}

class CallPlanner {
 public:
  CallPlanner(Project& project, const CMakeRequest& request, const Build& build)
      : project_(project), request_(request), build_(build) {}

  CMakeCall run(std::vector<Dependency> own_names) && {
    call_ = {.folder = request_.out,
             .root_manifest = project_.manifest().file,
             .own_names = std::move(own_names),
             .inputs = {project_.manifest().file, project_.lock_file(), fs::weakly_canonical(request_.manifest)}};
    check_system(project_, build_.packages);
    watch_workspace(project_.workspace());
    for (const Node& node : build_.resolution.graph.nodes) {
      if (node.package->is_local()) watch_local(*node.package);
    }
    for (std::size_t i = 0; i < build_.packages.size(); ++i) add(build_.packages[i], build_.roots[i]);
    return std::move(call_);
  }

 private:
  void add(const Blueprint& blueprint, const fs::path& root) {
    const std::string version =
        blueprint.is_used_in_place() ? "local" : tree_of(blueprint, project_.store()).filename().string();
    CMakePackage package{.blueprint = &blueprint,
                         .root = root,
                         .provision = inspect_files(blueprint, root, BuildTool::cmake),
                         .work_folder = request_.out.parent_path() / "packages" / blueprint.name / version,
                         .added_earlier = std::ranges::find(request_.added, blueprint.name) != request_.added.end()};
    package.unlinkable = why_unlinkable(package);
    if (package.unlinkable.empty()) {
      refuse_second_version(package);
      if (!package.added_earlier) check_targets(project_.context(), blueprint, package.provision);
      if (package.provision.kind == Provision::Kind::cmake_project && !blueprint.is_used_in_place())
        take_private_copy(package);
      if (!package.added_earlier) warn_of_absolute_paths(package);
    }
    if (!blueprint.folder.empty()) watch_files(blueprint, package.provision);
    call_.packages.push_back(std::move(package));
  }

  [[nodiscard]] bool has_twin_for_target(const Blueprint& blueprint) const {
    return std::ranges::any_of(
        build_.packages, [&](const Blueprint& other) { return other.for_target && other.origin == blueprint.origin; });
  }

  [[nodiscard]] std::string why_unlinkable(const CMakePackage& package) const {
    const Blueprint& blueprint = *package.blueprint;
    if (!blueprint.linked) return blueprint.name + " is sealed: it is fetched, but cannot be linked";
    if (blueprint.for_target) return {};
    const Platforms& platforms = request_.build.platforms;
    const bool global_targets = package.provision.kind != Provision::Kind::targets;
    if (platforms.host == platforms.target && !(global_targets && has_twin_for_target(blueprint))) return {};
    return fmt::format("{} is chosen for the host, as a tool or for one; to link it, declare it without `tool` too",
                       blueprint.name);
  }

  void refuse_second_version(const CMakePackage& package) const {
    const Blueprint& blueprint = *package.blueprint;
    for (const CMakePackage& other : call_.packages) {
      const bool both_global =
          package.provision.kind != Provision::Kind::targets && other.provision.kind != Provision::Kind::targets;
      if (!both_global || !other.unlinkable.empty() || other.blueprint->origin != blueprint.origin) continue;
      throw Error(ErrorKind::unresolvable,
                  fmt::format("{} and {} define their targets in their own CMake files, so one build cannot have both\n"
                              "  declared at {}\n  declared at {}",
                              other.blueprint->key, blueprint.key, other.blueprint->declared_at, blueprint.declared_at),
                  "describe them with a `targets` overlay in their entries, or choose one version in `overrides`");
    }
  }

  // Its CMake files may write to their own folder, and the store is shared.
  void take_private_copy(CMakePackage& package) const {
    const fs::path copy = package.work_folder / "source";
    if (!fs::exists(copy)) {
      const fs::path versions = package.work_folder.parent_path();
      for (const std::string& name : list_folder(versions)) discard(versions / name, versions);
      const TemporaryFolder staging(versions);
      copy_tree(tree_of(*package.blueprint, project_.store()), staging.path());
      sync_file_system(staging.path());
      move_into_place(staging.path(), copy);
    }
    package.root = package.blueprint->root_within(copy);
  }

  void warn_of_absolute_paths(const CMakePackage& package) const {
    for (const CMakeConfig& config : package.provision.configs) {
      for (const std::string& warning : find_absolute_paths({*package.blueprint, package.root}, config)) {
        project_.context().reporter.warning(fmt::format("{}: {}", package.blueprint->name, warning));
      }
    }
  }

  void watch_entries(const Manifest& manifest) {
    for (const Entry& entry : manifest.entries) {
      for (const Patch& patch : entry.adaptation.patches) call_.inputs.push_back(patch.file);
    }
  }

  // Every member has a say in the lock, and so has one that is yet to come.
  void watch_workspace(const Workspace& workspace) {
    watch_local(workspace.root());
    for (const Member& member : workspace.members()) watch_local(member.package);
    for (const WorkspaceGlob& glob : workspace.manifest().workspace) {
      call_.globs.emplace_back(workspace.root().folder, glob.pattern + "/stax.y*ml");
    }
  }

  void watch_local(const Package& package) {
    const Manifest& manifest = package.variants.front().manifest;
    if (manifest.file.empty()) {
      call_.globs.emplace_back(package.folder, "stax.y*ml");
    } else {
      call_.inputs.push_back(manifest.file);
    }
    watch_entries(manifest);
  }

  void watch_files(const Blueprint& local, const Provision& provision) {
    if (!local.is_used_in_place()) {
      for (const std::string& file : expand_glob(local.folder, "**")) call_.inputs.push_back(local.folder / file);
    } else if (provision.kind == Provision::Kind::targets && local.description().targets) {
      for (const auto& [name, target] : *local.description().targets) {
        for (const std::string& pattern : target.sources) {
          if (is_glob(pattern)) call_.globs.emplace_back(local.root_within(local.folder), pattern);
        }
      }
    }
  }

  Project& project_;
  const CMakeRequest& request_;
  const Build& build_;
  CMakeCall call_;
};

// Members are the top folder's to add, so the root's call takes only those that its manifest declares.
BuildRequest without_implied_members(BuildRequest request, const Graph& graph) {
  const auto is_implied = [](const Edge& edge) { return edge.entry->implied; };
  if (request.only || std::ranges::none_of(graph.roots, is_implied)) return request;
  request.only.emplace();
  for (const Edge& edge : graph.roots) {
    if (!is_implied(edge)) request.only->push_back(graph.nodes[edge.to].name);
  }
  return request;
}

std::optional<CMakeFacts> write_answer(Project& project, const CMakeRequest& request, const Resolution& resolution,
                                       const Build& build, std::vector<Dependency> own_names) {
  const CMakeCall call = CallPlanner(project, request, build).run(std::move(own_names));
  const GeneratedFiles files = cmake_files(call);
  keep_for(request.out, project.store(), resolution.graph, build.packages);
  resolution.save_lock();
  for (const auto& [path, content] : files) update_file(path, content, content.starts_with("#!") ? 0777 : 0666);
  return facts_behind_call(request, project, build, call, files);
}

// Does all that the call asks, and returns what that depended on.
std::optional<CMakeFacts> answer(const Context& context, const CMakeRequest& request) {
  Project project(context, root_manifest_for(request));
  const FileLock one_at_a_time = lock_project(project.root().folder);
  const StoreLease lease(project.store());
  Build build{.resolution = resolve_project(project, request.build.lock)};
  if (const fs::path manifest = fs::weakly_canonical(request.manifest); manifest != project.manifest().file) {
    const Subproject subproject(project, build.resolution, manifest, request.build);
    return write_answer(project, request, build.resolution, subproject.build(), subproject.dependencies());
  }
  plan_build(build, project, without_implied_members(request.build, build.resolution.graph));
  return write_answer(project, request, build.resolution, build, {});
}

class WarningLog final : public Reporter {
 public:
  void warning(std::string_view message) override {
    const std::scoped_lock lock(mutex_);
    warnings_.emplace_back(message);
  }

  [[nodiscard]] const Strings& warnings() const noexcept { return warnings_; }

 private:
  std::mutex mutex_;
  Strings warnings_;
};

// Rehearses the next configure: answers once more, from the lock and the store alone. That shows that no registry has
// a say, that the facts were not noted after an edit which the answer missed, and which warnings are to be repeated.
std::optional<std::string> record_of(const CMakeFacts& facts, const Context& context, CMakeRequest request) {
  WarningLog log;
  const Context rehearsal{
      .environment = context.environment, .reporter = log, .settings = {.no_layout = true, .offline = true}};
  request.build.lock.frozen = true;
  try {
    if (answer(rehearsal, request) == facts) return cmake_record(facts, log.warnings());
  } catch (const Error& error) {
    context.reporter.detail(fmt::format("the next configure has to ask again: {}", error.what()));
  }
  return std::nullopt;
}

}  // namespace

void generate_for_cmake(const Context& context, const CMakeRequest& request) {
  const std::optional<CMakeFacts> facts = answer(context, request);
  if (!facts || request.build.lock.refreshes()) return;
  if (const auto record = record_of(*facts, context, request)) update_file(request.out / "record.cmake", *record);
}

}  // namespace stax
