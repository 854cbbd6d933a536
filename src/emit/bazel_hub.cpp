#include "emit/bazel_hub.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "base/json.h"
#include "base/text.h"
#include "emit/bazel_blueprint.h"
#include "emit/starlark.h"

namespace stax {
namespace {

// No package's name starts with a dot, so none of these is in the way of its folder.
constexpr std::string_view kOriginFile = ".origin.json";
// An empty file, by which a package's repository finds the hub without depending on anything that changes.
constexpr std::string_view kAnchorFile = ".anchor";

constexpr std::string_view kMacroHead = R"("""Written by stax."""

load("@rules_stax//bazel/private:package.bzl", "stax_local_package", "stax_package")

def stax_repositories():
    """Declares a repository for each locked package."""
)";

// Every Bazel takes letters, digits and '_'. A hash keeps "a-b" apart from "a_b".
std::string repository_of(const std::string& hub, const Blueprint& package) {
  std::string name = fmt::format("{}_{}", hub, package.name);
  if (is_word(name, "_")) return name;
  for (char& c : name) c = is_alnum(c) ? c : '_';
  return fmt::format("{}_{:.8}", name, Digest::of(package.name).hex());
}

// What the package's repository will offer, as far as its metadata tells.
std::set<std::string> offered_targets(const Blueprint& package) {
  std::set<std::string> names{"files"};
  if (!package.linked) return names;
  if (const auto& targets = package.description().targets) {
    for (const auto& [name, target] : *targets) {
      if (target.exported) names.insert(name);
    }
    if (!targets->contains(package.name)) names.insert(package.name);
  } else {
    names.insert({package.name, package.published_name});
  }
  std::erase_if(names, [&](const std::string& name) { return package.has_tool(name); });
  return names;
}

std::string aliases_of(const Blueprint& package, const std::string& repository) {
  std::string build = "# Written by stax.\n";
  for (const std::string& target : offered_targets(package)) {
    build += StarlarkCall("alias", target)
                 .text("actual", fmt::format("@{}//:{}", repository, target))
                 .list("visibility", {"//visibility:public"})
                 .str();
  }
  return build;
}

void refuse_taken_name(const Blueprint& package) {
  for (const char* taken : {"BUILD.bazel", "REPO.bazel", "WORKSPACE", "WORKSPACE.bazel", "packages.bzl"}) {
    if (package.name != taken) continue;
    throw Error(ErrorKind::unusable,
                fmt::format("Bazel cannot carry a package named '{}'\n  declared at {}", taken, package.declared_at),
                "give it another name with `as`");
  }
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

void write_hub(const fs::path& folder, const std::string& name, const fs::path& manifest,
               std::span<const Blueprint> packages) {
  std::string macro(kMacroHead);
  std::map<std::string, std::string> declared_at;
  for (const Blueprint& package : packages) {
    refuse_taken_name(package);
    const std::string repository = repository_of(name, package);
    declared_at.emplace(package.name, package.declared_at);
    replace_file(folder / package.name / "BUILD.bazel", aliases_of(package, repository));
    macro += StarlarkCall(package.content ? "stax_package" : "stax_local_package", repository)
                 .text("blueprint", blueprint_attribute(package, manifest.parent_path()))
                 .text("hub", fmt::format("@{}//:{}", name, kAnchorFile))
                 .str("    ");
  }
  replace_file(folder / "packages.bzl", macro);
  replace_file(folder / "BUILD.bazel", "# Written by stax.\n");
  replace_file(folder / kAnchorFile, "");
  replace_file(folder / kOriginFile,
               pretty_json({{"name", name}, {"manifest", manifest.string()}, {"declaredAt", declared_at}}));
}

std::string hub_label(std::string_view hub, std::string_view package, std::string_view target) {
  return fmt::format("@{}//{}:{}", hub, package, target);
}

}  // namespace stax
