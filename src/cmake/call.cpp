#include "cmake/call.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/os.h"
#include "base/temporary.h"
#include "fetch/materialise.h"
#include "project/system_needs.h"

namespace stax {
namespace {

class CallPlanner {
 public:
  CallPlanner(Project& project, const CMakeRequest& request, const Build& build)
      : project_(project), request_(request), build_(build) {}

  CMakeCall run(std::vector<Dependency> own_names) && {
    call_ = {.folder = request_.out, .root_manifest = project_.manifest().file, .own_names = std::move(own_names)};
    check_system(project_, build_.packages);
    for (std::size_t i = 0; i < build_.packages.size(); ++i) add(build_.packages[i], build_.roots[i]);
    return std::move(call_);
  }

 private:
  void add(const PackagePlan& plan, const fs::path& root) {
    const std::string version = plan.is_used_in_place() ? "local" : tree_of(plan, project_.store()).filename().string();
    const PackageFiles files(plan, root, project_.context().inputs());
    CMakePackage package{.plan = &plan,
                         .root = root,
                         .contents = inspect_files(plan, files, BuildTool::cmake),
                         .work_folder = request_.out.parent_path() / "packages" / plan.name / version,
                         .added_earlier = std::ranges::find(request_.added, plan.name) != request_.added.end()};
    package.unlinkable = why_unlinkable(package);
    if (package.unlinkable.empty()) {
      refuse_second_version(package);
      if (!package.added_earlier) check_targets(project_.context(), plan, package.contents);
      if (package.contents.kind == PackageContents::Kind::cmake_project && !plan.is_used_in_place())
        take_private_copy(package);
      if (!package.added_earlier) warn_of_absolute_paths(package, files);
    }
    call_.packages.push_back(std::move(package));
  }

  [[nodiscard]] bool has_twin_for_target(const PackagePlan& plan) const {
    return std::ranges::any_of(
        build_.packages, [&](const PackagePlan& other) { return other.for_target && other.origin == plan.origin; });
  }

  [[nodiscard]] std::string why_unlinkable(const CMakePackage& package) const {
    const PackagePlan& plan = *package.plan;
    if (!plan.linked) return plan.sealed_notice();
    if (plan.for_target) return {};
    const Platforms& platforms = request_.build.platforms;
    const bool global_targets = package.contents.kind != PackageContents::Kind::targets;
    if (platforms.host == platforms.target && !(global_targets && has_twin_for_target(plan))) return {};
    return fmt::format("{} is chosen for the host, as a tool or for one; to link it, declare it without `tool` too",
                       plan.name);
  }

  void refuse_second_version(const CMakePackage& package) const {
    const PackagePlan& plan = *package.plan;
    for (const CMakePackage& other : call_.packages) {
      const bool both_global = package.contents.kind != PackageContents::Kind::targets &&
                               other.contents.kind != PackageContents::Kind::targets;
      if (!both_global || !other.unlinkable.empty() || other.plan->origin != plan.origin) continue;
      throw Error(ErrorKind::unresolvable,
                  fmt::format("{} and {} define their targets in their own CMake files, so one build cannot have both\n"
                              "  declared at {}\n  declared at {}",
                              other.plan->key, plan.key, other.plan->declared_at, plan.declared_at),
                  "describe them with a `targets` overlay in their entries, or choose one version in `overrides`");
    }
  }

  // Its CMake files may write to their own folder, and the store is shared.
  void take_private_copy(CMakePackage& package) const {
    const fs::path copy = package.work_folder / "source";
    if (!project_.context().environment.inputs().exists(copy)) {
      const fs::path versions = package.work_folder.parent_path();
      for (const std::string& name : list_folder(versions)) discard(versions / name, versions);
      const TemporaryFolder staging(versions);
      copy_tree(tree_of(*package.plan, project_.store()), staging.path());
      sync_file_system(staging.path());
      move_into_place(staging.path(), copy);
    }
    package.root = package.plan->root_within(copy);
  }

  void warn_of_absolute_paths(const CMakePackage& package, const PackageFiles& files) const {
    for (const CMakeConfig& config : package.contents.configs) {
      for (const std::string& warning : find_absolute_paths(files, config)) {
        project_.context().reporter.warning(fmt::format("{}: {}", package.plan->name, warning));
      }
    }
  }

  Project& project_;
  const CMakeRequest& request_;
  const Build& build_;
  CMakeCall call_;
};

}  // namespace

CMakeCall plan_call(Project& project, const CMakeRequest& request, const Build& build,
                    std::vector<Dependency> own_names) {
  return CallPlanner(project, request, build).run(std::move(own_names));
}

}  // namespace stax
