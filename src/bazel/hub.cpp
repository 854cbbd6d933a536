#include "bazel/hub.h"

#include <fmt/core.h>

#include <chrono>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"
#include "bazel/aliases.h"
#include "bazel/named_repositories.h"
#include "bazel/newer_platforms.h"
#include "bazel/plan_file.h"
#include "bazel/runtime.h"
#include "bazel/starlark.h"

namespace stax {
namespace {

// No package's name starts with a dot, so such names are in no package's way.
// Bazel does not watch this one, so that moving the checkout or a line of the manifest fetches no package again.
constexpr std::string_view kOriginFile = ".origin.json";
constexpr std::string_view kPackagesFile = ".packages.json";
constexpr std::string_view kFetchTimeFile = ".fetched";
constexpr std::string_view kTrustFile = ".trust";

constexpr int kLastWithOldPlatforms = 4;
constexpr int kFirstWithoutBuiltInRules = 9;

// For config_setting_group.
constexpr std::string_view kRuntimeBuildFile = R"(# Written by stax.

load(":skylib.bzl", "bool_setting")

bool_setting(name = "true", build_setting_default = True)

config_setting(name = "always", flag_values = {":true": "True"}, visibility = ["//visibility:public"])
)";

constexpr std::string_view kMacroHead = R"("""Written by stax."""

load("@rules_stax//bazel/private:package.bzl", "declare_packages")

def stax_repositories(use_repo = []):
    """Declares a repository for each locked package, and one by its own name for each that `use_repo` lists."""
)";

constexpr std::string_view kRootBuildFile = R"(# Written by stax.

load("@rules_stax//bazel/private:rules.bzl", "launcher")

launcher(
    name = "refresh_lock",
    program = ".refresh_lock",
)
)";

fs::path plan_file(const std::string& repository) { return fs::path(".blueprints") / (repository + ".json"); }

bool is_taken(std::string_view name) {
  return name == "BUILD.bazel" || name == "REPO.bazel" || name == "WORKSPACE" || name == "WORKSPACE.bazel" ||
         name == "packages.bzl";
}

// Debian's builds of Bazel do not tell their version, but no old one has Bzlmod.
bool has_newer_constraints(const HubWriter::Place& place) {
  return place.is_module || place.bazel_version > kLastWithOldPlatforms;
}

}  // namespace

HubView::HubView(const fs::path& plan, const fs::path& workspace, const Inputs& inputs)
    : folder_(plan.parent_path().parent_path()), inputs_(inputs), own_repository_(plan.stem()) {
  const fs::path file = folder_ / kOriginFile;
  const auto text = read_file(file);
  if (!text) throw Error(ErrorKind::local_io, file.string() + " is missing", std::string(kFetchAllAgain));
  const Json json = parse_json(*text, file.string());
  name_ = json.at("name");
  manifest_ = workspace / json.at("manifest").get<std::string>();
  refetch_command_ = json.value("refetch", "");
  has_old_platforms_ = json.value("hasOldPlatforms", false);
  declared_at_ = json.at("declaredAt");
}

PackagePlan HubView::located(PackagePlan plan) const {
  if (const auto found = declared_at_.find(plan.name); found != declared_at_.end()) plan.declared_at = found->second;
  return plan;
}

PackagePlan HubView::own_plan() const {
  const fs::path file = folder_ / plan_file(own_repository_);
  return located(parse_plan(parse_json(read_file(file).value_or(""), file.string()), manifest_.parent_path()));
}

const std::vector<LockedPackage>& HubView::packages() const {
  if (packages_) return *packages_;
  const fs::path file = folder_ / kPackagesFile;
  packages_.emplace();
  for (const Json& package : parse_json(inputs_.read(file).value_or(""), file.string())) {
    packages_->push_back({.plan = located(parse_plan(package.at("plan"), manifest_.parent_path())),
                          .repository = package.at("repository"),
                          .has_one_build = package.at("hasOneBuild")});
  }
  return *packages_;
}

const std::string& HubView::retry_with_hub() const {
  static_cast<void>(inputs_.read(folder_ / kFetchTimeFile));
  return refetch_command_;
}

void HubView::depend_on_trust() const { static_cast<void>(inputs_.read(folder_ / kTrustFile)); }

HubWriter::HubWriter(Place place, const Lock& lock) : place_(std::move(place)), repositories_(place_.name, lock) {
  write("packages.bzl", std::string(kMacroHead) + StarlarkCall("declare_packages")
                                                      .text("hub", place_.name)
                                                      .list("fetched", repositories_.fetched())
                                                      .list("local", repositories_.local())
                                                      .code("named", compact_json(named_repositories(place_, lock)))
                                                      .code("use_repo", "use_repo")
                                                      .str("    "));
  write("BUILD.bazel", kRootBuildFile);
  write_refresh_script();
  write_runtime();
  write(kFetchTimeFile, std::to_string(std::chrono::system_clock::now().time_since_epoch().count()));
  // A repository that no platform uses stays empty, but `bazel vendor` still asks for it.
  GeneratedFiles plans;
  for (const Strings* names : {&repositories_.fetched(), &repositories_.local()}) {
    for (const std::string& repository : *names) plans[place_.folder / plan_file(repository)] = "";
  }
  update_files(plans);
}

void HubWriter::write_package_list(const HubCase& host, const std::set<std::string>& with_one_build) const {
  Json packages = Json::array();
  for (const PackagePlan& package : host.packages) {
    if (host.unavailable.contains(package.name)) continue;
    packages.push_back({{"plan", write_plan(package, place_.manifest.parent_path())},
                        {"repository", repositories_.of(package)},
                        {"hasOneBuild", with_one_build.contains(package.name)}});
  }
  write(kPackagesFile, compact_json(packages));
}

void HubWriter::write_packages(const BazelPlatforms& platforms, const std::vector<HubCase>& cases) const {
  std::map<std::string, std::vector<const PackagePlan*>> builds;
  std::map<std::string, std::string> declared_at;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    for (const PackagePlan& package : cases[i].packages) {
      if (is_taken(package.name)) {
        throw Error(
            ErrorKind::unusable,
            fmt::format("Bazel cannot carry a package named '{}'\n  declared at {}", package.name, package.declared_at),
            "give it another name with `as`");
      }
      builds.try_emplace(package.name, cases.size()).first->second[i] =
          cases[i].unavailable.contains(package.name) ? nullptr : &package;
      declared_at.emplace(package.name, package.declared_at);
    }
  }
  for (const HubCase& one : cases) {
    for (const auto& [name, reason] : one.unavailable) {
      if (!builds.contains(name)) write_refusals({name}, reason);
    }
  }

  const fs::path project = place_.manifest.parent_path();
  std::set<std::string> with_one_build;
  GeneratedFiles plans;
  for (const auto& [name, by_case] : builds) {
    Strings reasons;
    for (const HubCase& one : cases) {
      const auto known = one.unavailable.find(name);
      reasons.push_back(
          known != one.unavailable.end()
              ? known->second
              : fmt::format("{} is not used on this platform\n  declared at {}", name, declared_at.at(name)));
    }
    const HubFolder folder = hub_folder(by_case, std::move(reasons), cases, platforms, repositories_);
    write(fs::path(name) / "BUILD.bazel", folder.build_file);
    for (const auto& [repository, plan] : folder.plans) {
      plans[place_.folder / plan_file(repository)] = pretty_json(write_plan(plan, project));
    }
    if (folder.has_one_build) with_one_build.insert(name);
  }
  update_files(plans);
  write_package_list(cases[platforms.case_of(Platform::host())], with_one_build);
  write(".platforms/BUILD.bazel", platforms.settings(has_newer_constraints(place_)));
  write_origin(declared_at);
}

void HubWriter::write_trust(const std::string& fingerprint) const { write(kTrustFile, fingerprint); }

void HubWriter::write_origin(const std::map<std::string, std::string>& declared_at) const {
  const std::string refetch = place_.is_module ? "bazel fetch --force --repo=@" : "bazel sync --only=";
  write(kOriginFile, pretty_json({{"name", place_.name},
                                  {"manifest", portable(place_.manifest).string()},
                                  {"refetch", refetch + place_.name},
                                  {"hasOldPlatforms", place_.bazel_version <= kLastWithOldPlatforms},
                                  {"declaredAt", declared_at}}));
}

void HubWriter::write_runtime() const {
  write(".runtime/BUILD.bazel", std::string(kRuntimeBuildFile) +
                                    (place_.bazel_version <= kLastWithOldPlatforms ? newer_constraint_rules() : ""));
  write(".runtime/bazel.bzl", place_.bazel_version < kFirstWithoutBuiltInRules ? kBuiltinBzl : kRulesCcBzl);
  write(".runtime/cc.bzl", kCcBzl);
  write(".runtime/rules.bzl", kRulesBzl);
  write(".runtime/skylib.bzl", kSkylibBzl);
}

void HubWriter::write_refusals(const Strings& names, const std::string& reason) const {
  for (const std::string& name : names) {
    if (is_taken(name)) continue;
    write(fs::path(name) / "BUILD.bazel", "load(\"@rules_stax//bazel/private:rules.bzl\", \"refuse\")\n" +
                                              StarlarkCall("refuse", name).text("reason", reason).str());
  }
}

void HubWriter::write(const fs::path& path, std::string_view content, unsigned mode) const {
  update_file(place_.folder / path, content, mode);
}

void HubWriter::write_refresh_script() const {
  write(".refresh_lock",
        fmt::format(
            "#!/bin/sh\n"
            "helper={}\n"
            "[ -x \"$helper\" ] || helper=stax\n"
            "exec \"${{STAX:-$helper}}\" bazel-lock -C \"$BUILD_WORKSPACE_DIRECTORY\" --manifest {} --lock {} \"$@\"\n",
            shell_quoted(place_.helper.string()), shell_quoted(portable(place_.manifest).string()),
            shell_quoted(portable(place_.lock).string())),
        0777);
}

fs::path HubWriter::portable(const fs::path& path) const {
  fs::path real = fs::weakly_canonical(path);
  if (place_.workspace.empty()) return real;
  const fs::path relative = real.lexically_relative(fs::weakly_canonical(place_.workspace));
  return stays_inside(relative) ? relative : real;
}

std::string hub_label(std::string_view hub, std::string_view package, std::string_view target) {
  return fmt::format("@{}//{}:{}", hub, package, target);
}

std::string runtime_label(std::string_view hub, std::string_view file) { return hub_label(hub, ".runtime", file); }

}  // namespace stax
