#include "bazel/hub.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"
#include "bazel/aliases.h"
#include "bazel/plan_file.h"
#include "bazel/starlark.h"

namespace stax {
namespace {

// No package's name starts with a dot, so such names are in no package's way.
constexpr std::string_view kOriginFile = ".origin.json";

constexpr std::string_view kMacroHead = R"("""Written by stax."""

load("@rules_stax//bazel/private:package.bzl", "declare_packages")

def stax_repositories():
    """Declares a repository for each locked package."""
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

}  // namespace

HubOrigin HubOrigin::read(const fs::path& hub) {
  const fs::path file = hub / kOriginFile;
  const auto text = read_file(file);
  if (!text) throw Error(ErrorKind::local_io, file.string() + " is missing", "run `bazel sync`");
  const Json json = parse_json(*text, file.string());
  return {.name = json.at("name"),
          .manifest = json.at("manifest").get<std::string>(),
          .declared_at = json.at("declaredAt")};
}

HubWriter::HubWriter(Place place, const Lock& lock) : place_(std::move(place)), repositories_(place_.name, lock) {
  write("packages.bzl", std::string(kMacroHead) + StarlarkCall("declare_packages")
                                                      .text("hub", place_.name)
                                                      .list("fetched", repositories_.fetched())
                                                      .list("local", repositories_.local())
                                                      .str("    "));
  write("BUILD.bazel", kRootBuildFile);
  write_refresh_script();
  // A repository that no platform uses stays empty, but `bazel vendor` still asks for it.
  for (const Strings* names : {&repositories_.fetched(), &repositories_.local()}) {
    for (const std::string& repository : *names) write(plan_file(repository), "");
  }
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
      write(plan_file(repository), write_plan(plan, place_.manifest.parent_path()));
    }
  }
  write(".platforms/BUILD.bazel", platforms.settings());
  write(kOriginFile,
        pretty_json(
            {{"name", place_.name}, {"manifest", portable(place_.manifest).string()}, {"declaredAt", declared_at}}));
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

}  // namespace stax
