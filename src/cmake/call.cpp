#include "cmake/call.h"

#include <fmt/core.h>

#include <algorithm>

#include "cmake/package_warnings.h"
#include "cmake/prebuilt_call.h"
#include "cmake/private_copy.h"
#include "cmake/redirects.h"
#include "compile/cmake_toolchain.h"
#include "fetch/materialise.h"
#include "inspect/needs.h"
#include "inspect/optional_parts.h"
#include "inspect/package_names.h"
#include "project/catalogs.h"
#include "project/system_needs.h"

namespace stax {
namespace {

// Other options get another binary folder, and so none of what the package found out under the old ones.
std::string options_stamp(const CMakePackage& package) {
  std::string options;
  const CMakeSettings settings = package.plan->cmake();
  for (const auto& [name, value] : settings.options) options += fmt::format("{}={}\n", name, value);
  const BuildVariant& variant = package.variant;
  if (variant.linkage) options += *variant.linkage == Linkage::shared ? "shared\n" : "static\n";
  options += variant.configuration;
  return Digest::of(options).hex().substr(0, 8);
}

// Those of the packages that are left out whose names the others look for.
Strings left_out_needs(const Build& build, Project& project, const BuildRequest& request) {
  std::vector<BuildLookup> lookups;
  for (std::size_t i = 0; i < build.packages.size(); ++i) {
    const PackagePlan& plan = build.packages[i];
    if (plan.overlay.needs || !plan.linked) continue;
    const PackageFiles files(plan, build.roots[i], project.context().inputs());
    std::ranges::move(inspect_files(plan, files, BuildTool::own, project.store()).project.lookups,
                      std::back_inserter(lookups));
  }
  Strings needs;
  if (lookups.empty()) return needs;
  for (const PackagePlan& other : plan_packages(build.resolution.graph, build.selection, request.platforms)) {
    if (!other.linked || std::ranges::count(build.packages, other.name, &PackagePlan::name) > 0) continue;
    const PackageContents unseen{.names = guess_names(other)};
    if (std::ranges::any_of(lookups, [&](const BuildLookup& lookup) { return answers(unseen, lookup); }))
      needs.push_back(other.name);
  }
  return needs;
}

std::optional<std::string> toolchain_variables(const Project& project, const CMakeRequest& request) {
  return project.context().environment.inputs().read(request.out / "toolchain.txt");
}

// Reading the variables makes them an input, and they change when a subproject enables a language.
const Driver& driver_of_caller(const Project& project, const CMakeRequest& request) {
  const Platform& platform = request.build.platforms.target;
  return driver_from_cmake(platform.os == "windows" ? toolchain_variables(project, request).value_or("") : "",
                           platform);
}

class CallPlanner {
 public:
  CallPlanner(Project& project, const CMakeRequest& request, const Build& build, const CompiledPackages& compiled)
      : project_(project),
        request_(request),
        build_(build),
        compiled_(compiled),
        driver_(driver_of_caller(project, request)) {}

  CMakeCall run(std::vector<Dependency> own_names) && {
    call_ = {.folder = request_.out,
             .root_manifest = project_.manifest().file,
             .own_names = std::move(own_names),
             .denies_downloads = project_.root().manifest().policy.undeclared == Policy::Undeclared::deny};
    for (const PackageNode& node : compiled_.nodes) {
      if (node.is_left_out) {
        add({.plan = node.plan, .root = node.root, .files = {node.root, {}}, .contents = {.is_compiled = true}});
        continue;
      }
      const ReadyPackage* to_run = node.compiled_to_run();
      add(to_run != nullptr ? as_compiled(node.for_target, *to_run) : as_it_is(node));
    }
    order_packages();
    warn_of_packages(call_.packages, project_.context().reporter);
    return std::move(call_);
  }

 private:
  [[nodiscard]] CMakePackage as_compiled(const std::vector<const ReadyPackage*>& builds,
                                         const ReadyPackage& to_run) const {
    const ReadyPackage& first = builds.empty() ? to_run : *builds.front();
    return compiled_package({builds.begin(), builds.end()}, to_run, first.below,
                            request_.out.parent_path() / "packages" / first.plan->name / first.key.hex().substr(0, 16));
  }

  [[nodiscard]] CMakePackage as_it_is(const PackageNode& node) const {
    const PackagePlan& plan = *node.plan;
    const fs::path& root = node.root;
    const std::string version = plan.is_used_in_place() ? "local" : tree_of(plan, project_.store()).filename().string();
    const PackageFiles files(plan, root, project_.context().inputs());
    CMakePackage package{.plan = &plan,
                         .root = root,
                         .files = files,
                         .contents = inspect_files(plan, files, BuildTool::cmake, project_.store()),
                         .variant = node.variant,
                         .work_folder = request_.out.parent_path() / "packages" / plan.name / version};
    package.versions = versions_of(plan, package.contents);
    package.binary_folder = package.work_folder / options_stamp(package) / "build";
    return package;
  }

  void add(CMakePackage package) {
    const PackagePlan& plan = *package.plan;
    package.driver = &driver_;
    package.added_earlier = std::ranges::count(request_.added, plan.name) > 0;
    package.unlinkable = why_unlinkable(package);
    if (package.unlinkable.empty()) {
      refuse_second_version(package);
      if (!package.added_earlier) check_targets(project_.context(), plan, package.contents);
      if (package.contents.kind == PackageContents::Kind::cmake_project) prepare_subproject(package);
      package.project_runs_it =
          !package.added_earlier && has_program_of_its_name(package) &&
          runs_target({request_.top, project_.context().inputs()}, fmt::format("{0}::{0}", plan.name));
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
    const bool is_for_another_toolchain = package.to_run != nullptr && package.builds.empty();
    if (platforms.host == platforms.target && !is_for_another_toolchain &&
        !(global_targets && has_twin_for_target(plan)))
      return {};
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

  void prepare_subproject(CMakePackage& package) const {
    const PackagePlan& plan = *package.plan;
    const Context& context = project_.context();
    if (!plan.is_used_in_place()) {
      package.root = take_private_copy(package, tree_of(plan, project_.store()), context.environment.inputs());
    }
  }

  [[nodiscard]] static bool has_program_of_its_name(const CMakePackage& package) {
    const std::string& name = package.plan->name;
    if (package.to_run != nullptr)
      return std::ranges::count(package.to_run->contents.programs, name + "-program", &Program::name) > 0;
    const auto target = std::ranges::find(package.contents.project.targets, name, &CMakeTarget::name);
    return target != package.contents.project.targets.end() && target->type == CMakeTarget::Type::program;
  }

  [[nodiscard]] const CMakePackage& package_of(const Provider& provider) const {
    return *std::ranges::find(call_.packages, provider.plan, &CMakePackage::plan);
  }

  void order_packages() {
    std::vector<Provider> providers;
    for (const CMakePackage& package : call_.packages) providers.push_back({package.plan, &package.contents});
    call_.load_order = order_by_needs(providers);
    std::erase_if(providers, [&](const Provider& provider) { return !package_of(provider).unlinkable.empty(); });
    for (CMakePackage& package : call_.packages) {
      turn_off_unmet_parts(*package.plan, package.contents, providers);
      for (const Dependency& dependency : package.plan->dependencies) package.required.push_back(dependency.name);
      std::string used;
      for (const BuildLookup& lookup : package.contents.project.lookups) {
        const Provider* provider = provider_for(lookup, providers);
        if (provider == nullptr) continue;
        if (lookup.required) package.required.push_back(provider->plan->name);
        used += fmt::format("{} {}\n", lookup.name, package_of(*provider).binary_folder.string());
      }
      if (const auto unmet = unmet_lookups(package.contents, providers);
          !unmet.empty() && !package.contents.is_compiled) {
        package.unmet_lookups = names_of(unmet);
        // The configure may yet succeed, so it must not wait for a team's catalogue.
        package.how_to_get_them = how_to_get(unmet, Catalog(), project_);
      }
      package.needs_stamp = Digest::of(used).hex().substr(0, 8);
    }
  }

  Project& project_;
  const CMakeRequest& request_;
  const Build& build_;
  const CompiledPackages& compiled_;
  const Driver& driver_;
  CMakeCall call_;
};

}  // namespace

void plan_build_with_needs(Build& build, Project& project, BuildRequest request) {
  for (;;) {
    plan_build(build, project, request);
    const Strings needs = request.only ? left_out_needs(build, project, request) : Strings{};
    if (needs.empty()) return;
    request.only->insert(request.only->end(), needs.begin(), needs.end());
  }
}

CompiledPackages compile_for_call(Project& project, const CMakeRequest& request, const Build& build) {
  const Context& context = project.context();
  CompileRequest compile = compile_request(project, request.compile);
  compile.may_run = request.may_compile;
  compile.leave_out = request.added;
  compile.write_cmake = cmake_support().write_packages;
  compile.toolchains = [&](const std::string& configuration) {
    const auto variables = toolchain_variables(project, request);
    if (!variables)
      throw Error(ErrorKind::invalid_input, "this Stax.cmake is too old to compile packages on their own",
                  "upgrade it, or set STAX_BUILD=subproject");
    return toolchains_from_cmake(*variables, request.build.platforms.target, configuration, context.environment,
                                 context.reporter);
  };
  return compile_packages(build.packages, build.roots, compile, project.fetch_context());
}

CMakeCall plan_call(Project& project, const CMakeRequest& request, const Build& build, const CompiledPackages& compiled,
                    std::vector<Dependency> own_names) {
  return CallPlanner(project, request, build, compiled).run(std::move(own_names));
}

}  // namespace stax
