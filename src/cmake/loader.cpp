#include "cmake/loader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "cmake/own_targets.h"
#include "cmake/private_copy.h"
#include "cmake/redirects.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

constexpr std::size_t kOptionsInAHint = 12;

std::string on_off(bool value) { return value ? "ON" : "OFF"; }

// A package may install several, as Boost does. Those not named like it are loaded only on request.
Strings configs_to_load(const CMakePackage& package) {
  Strings all;
  for (const CMakeConfig& config : package.contents.configs) all.push_back(config.package);
  for (const std::string& name : declared_names(*package.plan)) {
    if (const auto found = std::ranges::find(all, to_lower(name), to_lower); found != all.end()) return {*found};
  }
  return all;
}

Strings option_names(const CMakeProject& project) {
  Strings names;
  for (const CMakeOption& option : project.options) names.push_back(option.name);
  return names;
}

// Its code may still read one under a computed name, so it is CMake that finds out.
void write_option_watches(const CMakePackage& package, CMakeScript& loader) {
  const CMakeProject& project = package.contents.project;
  for (const std::string& name : project.unmentioned_options) {
    if (name.starts_with("CMAKE_") || name == "BUILD_SHARED_LIBS" || name == "BUILD_TESTING") continue;
    const auto guess = nearest(name, option_names(project));
    loader.command(
        "_stax_expect_read",
        {name, fmt::format("stax: {} never reads the option {}. {}\n declared at {}", package.plan->name, name,
                           guess ? fmt::format("Did you mean {}?", *guess) : "Remove it from cmake.options.",
                           printable(package.plan->declared_at))});
  }
}

// A pattern for the cached variables that are a package's own by their names.
std::string own_variable_pattern(const PackageContents& contents) {
  Strings prefixes;
  for (const std::string& name : contents.names.all) {
    for (const std::string& prefix : {name, to_upper(name), to_lower(name), to_upper(replace_all(name, "-", "_"))}) {
      const bool is_general = to_lower(prefix) == "build" || to_lower(prefix) == "cmake" || to_lower(prefix) == "have";
      if (is_word(prefix, "_-") && !is_general && std::ranges::count(prefixes, prefix) == 0) prefixes.push_back(prefix);
    }
  }
  prefixes.resize(std::min<std::size_t>(prefixes.size(), 100));
  return fmt::format("^({})_", join(prefixes, "|"));
}

// The .git file above the copy does not stop a git that runs elsewhere, so GIT_DIR names the package's own repository
// or none. That variable would also mislead the git of FetchContent, and one that asks about a submodule.
void write_git_dir(const CMakePackage& package, CMakeScript& loader) {
  const PackagePlan& plan = *package.plan;
  const CMakeProject& project = package.contents.project;
  const fs::path own = repository_in_private_copy(package);
  const bool fetches = std::ranges::count(project.lookups, BuildLookup::Kind::fetch_content, &BuildLookup::kind) > 0;
  const bool has_other_repositories = fetches || (!own.empty() && !plan.overlay.submodules.value_or(Strings{}).empty());
  const bool directs_git = project.asks_git && !has_other_repositories && !plan.is_used_in_place();
  loader.command("_stax_set_git_dir", {on_off(directs_git)});
  if (!directs_git) {
    // The package that is loading this one may have named its own repository.
    loader.code("if(\"$ENV{GIT_DIR}\" STREQUAL \"${_stax_own_git_dir}\")\n  unset(ENV{GIT_DIR})\nendif()");
  } else if (!own.empty()) {
    loader.command("set", {"_stax_own_git_dir", own});
    loader.code("set(ENV{GIT_DIR} \"${_stax_own_git_dir}\")");
  }
}

void write_subproject(const CMakePackage& package, CMakeScript& loader) {
  const PackagePlan& plan = *package.plan;
  const CMakeProject& project = package.contents.project;
  auto options = cmake_options(plan, project);
  if (package.variant.linkage) options["BUILD_SHARED_LIBS"] = on_off(package.variant.linkage == Linkage::shared);
  Strings names;
  for (const auto& [name, value] : options) names.push_back(name);
  loader.command("_stax_isolate_folder", names);
  write_configuration(package, loader);
  loader.command("set", {"CMAKE_SKIP_INSTALL_RULES", on_off(!plan.cmake().install)});
  // Not set(): it would take a value such as PARENT_SCOPE for a keyword.
  for (const auto& [name, value] : options) loader.command("string", {"CONCAT", name, value});
  loader.command("set", {"_stax_sets_parent_scope", on_off(project.sets_parent_scope || !project.read_whole)});
  write_option_watches(package, loader);
  write_own_names(plan.dependencies, loader);
  write_git_dir(package, loader);
  loader.command(
      "_stax_add_subproject",
      {plan.name, list_item(project.folder.empty() ? package.root : package.root / project.folder), package.needs_stamp,
       join(option_names(project), ";"), own_variable_pattern(package.contents), join(project.shared_variables, ";")});
  loader.code("_stax_restore_git_dir()");
}

// After a fatal error CMake runs no more code, but find_package() still prints why a package was not found.
std::string guarded_addition(const CMakePackage& package, const fs::path& folder) {
  const std::string guard = "stax." + package.plan->name;
  Strings arguments{list_item(folder), package.binary_folder.parent_path()};
  if (!package.plan->cmake().install) arguments.emplace_back("EXCLUDE_FROM_ALL");
  CMakeScript script;
  script.command("set", {guard + "_FOUND", "FALSE"});
  script.command("set",
                 {guard + "_NOT_FOUND_MESSAGE",
                  fmt::format("stax: the package {} failed to configure. CMake's cause is above.\n declared at {}\n{}",
                              package.plan->name, printable(package.plan->declared_at), entries_to_try(package))});
  script.command("add_subdirectory", arguments);
  script.command("set", {guard + "_FOUND", "TRUE"});
  return script.str();
}

}  // namespace

std::string entries_to_try(const CMakePackage& package) {
  const PackagePlan& plan = *package.plan;
  std::string hint;
  if (!package.unmet_lookups.empty()) {
    hint += fmt::format(
        " It requires {}. If that is missing, {}.\n", package.unmet_lookups,
        package.how_to_get_them.empty() ? "declare a package for it in stax.yaml" : package.how_to_get_them);
  }
  Strings switches = switches_that_are_on(plan, package.contents.project);
  switches.resize(std::min(switches.size(), kOptionsInAHint));
  hint += fmt::format(" Try an option in its entry, such as:\n   cmake: {{options: {{{}: OFF}}}}\n",
                      switches.empty() ? "NAME" : switches.front());
  if (switches.size() > 1) hint += fmt::format(" These are on: {}.\n", join(switches, ", "));
  return printable(hint + fmt::format(" `stax inspect {}` lists its options. An entry can also have `patches`, or "
                                      "`targets` in place of its CMake files.",
                                      plan.name));
}

void write_loader(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files) {
  const PackagePlan& plan = *package.plan;
  const fs::path folder = package.work_folder / "loader";
  const std::string description = describe_for_own_targets(package);
  CMakeScript loader;
  loader.code(kFolderHead);
  loader.command("set", {"_stax_package_digest", Digest::of(description).hex()});
  if (package.contents.kind == PackageContents::Kind::cmake_project) {
    write_subproject(package, loader);
  } else {
    loader.command("_stax_add_config", {plan.name}, configs_to_load(package));
  }
  files[folder / "CMakeLists.txt"] = loader.str();
  files[folder / kOwnTargetsDescription] = description;
  files[folder / fmt::format("stax.{}Config.cmake", plan.name)] = guarded_addition(package, folder);
  script.command("set_property", {"GLOBAL", "PROPERTY", "_stax_pending_" + plan.name, list_item(folder)},
                 package.required);
}

}  // namespace stax
