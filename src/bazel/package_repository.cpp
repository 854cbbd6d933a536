#include "bazel/package_repository.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"
#include "bazel/compiled_rules.h"
#include "bazel/described.h"
#include "bazel/named_repositories.h"
#include "bazel/needed_packages.h"
#include "bazel/own_build.h"
#include "bazel/starlark.h"
#include "bazel/translator.h"
#include "bazel/watches.h"
#include "cmake/prebuilt_call.h"
#include "inspect/build_files.h"
#include "project/provided.h"
#include "project/store_use.h"
#include "project/system_needs.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

constexpr const char* kAliasesFile = ".aliases.json";

// From Bazel 9 on, `includes` are system folders only with this.
constexpr std::string_view kRepoFile = "repo(features = [\"system_include_paths\"])\n";

// The compiler that Bazel's own toolchain takes. Bazel's flags are not known yet, and apply later.
Toolchain toolchain_of_bazel(const Environment& environment, const std::string& configuration) {
  Toolchain toolchain{.platform = Platform::host(), .configuration = configuration.empty() ? "Release" : configuration};
  toolchain.c.command = shell_words(environment.get("CC").value_or(find_program("gcc", environment) ? "gcc" : ""));
  toolchain.c.flags = toolchain.cxx.flags =
      configuration.empty() ? Strings{"-O2", "-DNDEBUG"} : usual_flags_of(*toolchain.driver, configuration);
  return completed(std::move(toolchain), environment);
}

// Bazel then sees an edit to one of them without fetching the repository again.
void link_to_originals(BazelFiles& built, const BazelFiles& own) {
  std::multimap<std::string, fs::path> originals;
  for (const auto& [path, real] : own.sources) originals.emplace(fs::path(path).filename(), real);
  for (auto& [path, real] : built.sources) {
    std::vector<fs::path> same;
    for (auto [original, end] = originals.equal_range(real.filename()); original != end; ++original) {
      if (read_file(original->second) == read_file(real)) same.push_back(original->second);
    }
    const auto at_same_path =
        own.sources.find(path.substr(std::min(path.size(), fmt::format("{}/source/", kCollected).size())));
    if (at_same_path != own.sources.end() && std::ranges::count(same, at_same_path->second) > 0)
      same = {at_same_path->second};
    if (same.size() == 1) real = same.front();
  }
  built.local = true;
}

class RepositoryWriter {
 public:
  RepositoryWriter(Project& project, const HubView& hub, const fs::path& out, const Inputs& inputs)
      : project_(project),
        reporter_(project.context().reporter),
        hub_(hub),
        out_(out),
        fetch_(project.fetch_context()),
        package_(hub.own_plan()),
        kept_{package_} {
    fetch_.inputs = inputs;
  }

  void run() && {
    check_system(project_.context(), package_);
    find_provided(project_, {&package_, 1});
    const PackageFiles root(package_, materialise({&package_, 1}, fetch_).front(), fetch_.inputs);
    const PackageContents contents = inspect_files(package_, root, BuildTool::bazel, project_.store());
    const bool has_own_build = contents.kind == PackageContents::Kind::bazel_build;
    files_ = BazelFiles::of_package(package_, tree_of(package_, project_.store()), has_own_build, fetch_.inputs);
    for (const std::string& path : files_.unnameable)
      reporter_.warning(fmt::format("'{}' of {} is left out, as no Bazel label can name it", path, package_.name));

    BuildFiles built = has_own_build ? rewritten_build_files(package_, files_, hub_, reporter_)
                                     : generated_build_files(package_, rules_for(contents, root), files_, hub_.name());
    if (!has_own_build || !files_.sources.contains("REPO.bazel")) built.files["REPO.bazel"] = kRepoFile;
    built.files[kAliasesFile] = compact_json(alias_files(package_, built, hub_));
    built.files[kTargetsFile] = "TARGETS = " + pretty_json(built.offered[""]) + '\n';
    for (const auto& [path, content] : built.files) {
      update_file(out_ / path, content);
      if (has_own_build) files_.sources.erase(path);
    }
    files_.place_in(out_);
    keep_for(out_, project_.store(), {}, kept_, results_);
  }

 private:
  CcPackage rules_for(const PackageContents& contents, const PackageFiles& root) {
    if (!package_.linked && contents.is_project()) return {.refusal = package_.sealed_notice()};
    if (!contents.is_project()) return rules_as_it_is(contents);
    try {
      return rules_by_own_build(contents.kind == PackageContents::Kind::cmake_project);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::unusable && error.kind() != ErrorKind::local_io) throw;
      std::string reason = error.what();
      const std::string sources = find_sources(root);
      if (!sources.empty())
        reason +=
            "\n  To do without its build, start its entry from:\n    " + targets_to_start_from(package_, root, sources);
      reason += fmt::format("\n  After a change to this machine, run `{}`.", hub_.retry_with_hub());
      if (!sources.empty() || find_include_folders(root, package_.platform).empty() || package_.bazel().from_cmake)
        return {.refusal = reason};
      reporter_.warning(
          fmt::format("{} has only its include folder, without what its build would add: {}", package_.name, reason));
      return rules_as_it_is(inspect_as_installed(package_, root, project_.store()));
    }
  }

  CcPackage rules_as_it_is(PackageContents contents) {
    if (!contents.unbuilt.empty()) {
      // Its headers or its dependencies may be all that is wanted.
      if (contents.include_folders.empty() && package_.default_links.empty()) return {.refusal = contents.unbuilt};
      reporter_.warning(contents.unbuilt);
    }
    check_targets(project_.context(), package_, contents);
    return described_rules(package_, contents, files_, out_);
  }

  [[nodiscard]] const PackagePlan& plan_for_host(bool is_cmake) const {
    const auto& locked = hub_.packages();
    const auto found = std::ranges::find(locked, hub_.own_repository(), &LockedPackage::repository);
    if (found == locked.end()) {
      throw Error(
          ErrorKind::unusable,
          fmt::format("the build of {} can run only for {}, and this package is for another platform\n  declared at {}",
                      package_.name, Platform::host().str(), package_.declared_at),
          "describe it with `targets` in its entry");
    }
    const BuildMode policy = compile_request(project_, {}).policy.value_or(BuildMode::subproject);
    if (is_cmake || package_.overlay.build.value_or(policy) == BuildMode::cached) return found->plan;
    throw Error(
        ErrorKind::unusable,
        fmt::format(
            "{} has neither CMake files nor BUILD files, so only its own build can compile it\n  declared at {}",
            package_.name, package_.declared_at),
        "write `build: cached` in its entry, or describe it with `targets` there");
  }

  // The dependencies whose targets the hub has under the names that their results give them.
  [[nodiscard]] Strings with_targets(const NeededPackages& needed) const {
    Strings names;
    for (const LockedPackage& other : hub_.packages()) {
      const auto index = find_build(needed.plans, other.plan.name, false);
      if (!index || *index == 0 || !other.has_one_build || !other.plan.linked || other.plan.cmake().native) continue;
      const PackageFiles files(other.plan, needed.roots[*index], fetch_.inputs);
      if (other.plan.description().targets ||
          inspect_files(other.plan, files, BuildTool::bazel, project_.store()).is_project())
        names.push_back(other.plan.name);
    }
    return names;
  }

  // A build that fails may show that it needs a locked package which was not fetched for it.
  CcPackage rules_by_own_build(bool is_cmake) {
    const auto fetch = [&] {
      NeededPackages needed = fetch_with_needs(plan_for_host(is_cmake), hub_.packages(), fetch_);
      find_provided(project_, needed.plans);
      return needed;
    };
    for (NeededPackages needed = fetch();;) {
      try {
        return rules_by_own_build(is_cmake, needed);
      } catch (const Error& error) {
        const std::size_t count = needed.plans.size();
        if (error.kind() == ErrorKind::unusable) needed = fetch();
        if (needed.plans.size() <= count) throw;
      }
    }
  }

  CcPackage rules_by_own_build(bool is_cmake, const NeededPackages& needed) {
    const Environment& environment = project_.context().environment;
    kept_ = needed.plans;
    CompileRequest request = compile_request(project_, {});
    hub_.depend_on_trust();  // the result may be one of the build cache
    request.policy.reset();
    request.write_cmake = cmake_support().write_packages;
    request.toolchains = [&](const std::string& configuration) {
      return std::vector{toolchain_of_bazel(environment, configuration)};
    };
    if (is_cmake) request.translator = bazel_translator(package_.name);
    for (const PackagePlan& other : std::span(needed.plans).subspan(1)) request.leave_out.push_back(other.name);
    const CompiledPackages compiled = compile_packages(needed.plans, needed.roots, request, fetch_);
    results_ = compiled.results();

    const ReadyPackage& ready = *compiled.nodes.front().for_target.front();
    BazelFiles built = BazelFiles::of_build(package_, ready.root, ready.root);
    built.tree = ready.root;
    if (files_.local) link_to_originals(built, files_);
    const BazelResult result{.package = ready,
                             .files = built,
                             .translation = is_cmake ? Translation::read(ready.root) : Translation{},
                             .with_targets = with_targets(needed)};
    CcPackage rules = rules_of_result(result, out_, reporter_);
    if (!result.translation.is_portable) {
      rules.only_for = Platform::host();
      rules.only_why =
          is_cmake ? "CMake has configured it for this machine" : "its own build has compiled it for this machine";
    }
    // Headers have no build that would look for what they include.
    const auto whole = std::ranges::find(rules.targets, package_.name, &CcTarget::name);
    if (whole != rules.targets.end() && std::ranges::none_of(rules.targets, &CcTarget::has_code)) {
      std::ranges::copy_if(package_.default_links, std::back_inserter(whole->links),
                           [](const Link& link) { return link.visibility.consumers; });
    }
    built.place_in(out_);
    return rules;
  }

  Project& project_;
  Reporter& reporter_;
  const HubView& hub_;
  const fs::path& out_;
  FetchContext fetch_;
  PackagePlan package_;
  BazelFiles files_;
  std::vector<PackagePlan> kept_;  // in the store, with these results
  std::set<std::string> results_;
};

}  // namespace

std::set<std::string> write_bazel_package(const Context& context, const PackageRequest& request) {
  if (read_file(request.plan).value_or("").empty()) {
    update_file(request.out / "BUILD.bazel", "# No platform uses this package.\n");
    update_file(request.out / kAliasesFile, "{}");
    return {};
  }
  // The plan stands for all that the project's own files decide, so only the package's are inputs.
  InputRecord record;
  const Inputs inputs(record);
  const HubView hub(request.plan, request.workspace, inputs);
  Project project(context, hub.manifest());
  const StoreLease lease(project.store());
  record.treat_as_immutable(project.store().packages_folder());
  RepositoryWriter(project, hub, request.out, inputs).run();
  return bazel_watches(record.inputs());
}

}  // namespace stax
