#include "cmake/redirects.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "cmake/offer.h"
#include "inspect/config_targets.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

// A config file that defines a target without a guard fails if that target exists.
void write_loading(const CMakePackage& package, const CMakeConfig& own, CMakeScript& script) {
  const fs::path file = package.root / own.file;
  // It may do that only if its targets do not exist yet, and those of a compiled package do.
  if (package.contents.is_compiled && offers_modules(package.files, own))
    script.command("list", {"APPEND", "CMAKE_MODULE_PATH", list_item(file.parent_path())});
  const Strings unguarded = unguarded_targets(package.files, own);
  if (unguarded.empty()) return script.command("include", {file});
  // A macro would read its arguments as code again, so they travel in variables.
  script.command("set", {"_stax_config_file", list_item(file)});
  script.command("set", {"_stax_config_targets", join(unguarded, ";")});
  script.command("_stax_load_config_once", {package.plan->name});
}

void write_library_variables(const CMakePackage& package, const std::string& lower_name, CMakeScript& script) {
  for (const FindModule* module : package.contents.names.modules) {
    if (to_lower(module->name) != lower_name || module->variables.empty()) continue;
    for (const std::string_view assignment : split(module->variables, ' ')) {
      const auto [variable, targets] = split_once(assignment, '=');
      script.command("_stax_set_to_targets", {std::string(variable), replace_all(targets, ",", ";")});
    }
  }
}

// What the project's own declaration of the package may say, if it means the same one.
void write_pin(const PackagePlan& plan, CMakeScript& script) {
  const auto set = [&](std::string_view what, Strings values) {
    std::erase(values, "");
    for (std::string& value : values) value = list_item(value);
    script.command_if_any("set_property", {"GLOBAL", "PROPERTY", fmt::format("_stax_pinned_{}_{}", what, plan.name)},
                          values);
  };
  if (const auto* git = std::get_if<GitSource>(&plan.files)) set("GIT_TAG", {git->rev, plan.version, git->commit});
  if (const auto* archive = std::get_if<ArchiveSource>(&plan.files)) set("URL", {archive->url});
  Strings options;
  for (const auto& [name, value] : plan.cmake().options) {
    if (is_word(value, "_.+-")) options.push_back(fmt::format("{}={}", name, value));
  }
  set("options", options);
}

class RedirectWriter {
 public:
  explicit RedirectWriter(CMakeScript& script) : script_(script) {}

  // Of two packages with one name, the first has it.
  void add(const CMakePackage& package, const std::string& known_as, const CMakeConfig* own = nullptr) {
    const std::string name = to_lower(known_as);  // which answers to any spelling
    if (!is_word(name, "_.+-") || !taken_.insert(name).second) return;
    if (const ProvidedLibrary* library = package.plan->provided();
        library != nullptr && name == to_lower(library->cmake_package))
      return;
    CMakeScript version;
    version.code(R"(set(_stax_requester "${CMAKE_PARENT_LIST_FILE}"))");
    if (own != nullptr && !own->version_file.empty()) {
      version.command("include", {package.root / own->version_file});
    } else {
      version.command("_stax_compare_version", {package.plan->name}, package.versions);
    }
    version.code("_stax_hold_back_refusal()");

    CMakeScript config;
    config.command("_stax_begin_answer", {package.plan->name});
    config.code("if(${CMAKE_FIND_PACKAGE_NAME}_FOUND)");
    if (own != nullptr) {
      // Its targets are stax's, and its config file adds its variables and functions.
      if (package.contents.is_compiled) config.command("_stax_answer_for_compiled", {package.plan->name});
      config.code("unset(${CMAKE_FIND_PACKAGE_NAME}_FOUND)");
      config.command("set", {own->package + "_DIR", (package.root / own->file).parent_path()});
      write_loading(package, *own, config);
      config.command("_stax_answer_like_a_config", {package.plan->name});
    } else {
      config.command("_stax_answer_like_a_module", {package.plan->name});
    }
    write_library_variables(package, name, config);
    config.code("endif()");
    script_.command("_stax_redirect", {package.plan->name, name, version.str(), config.str()});
  }

 private:
  CMakeScript& script_;
  std::set<std::string> taken_;
};

}  // namespace

Strings find_names(const CMakePackage& package) {
  // A folder of plain files that happens to be called "git" must not answer find_package(Git).
  if (!offers_something_to_link(package.contents) && package.plan->cmake().package.empty()) return {};
  return package.contents.names.all;
}

void write_redirects(std::span<const CMakePackage* const> packages, CMakeScript& script) {
  RedirectWriter writer(script);
  // A name that a package was given counts for more than one that stax has concluded.
  for (const CMakePackage* package : packages) {
    for (const CMakeConfig& config : package->contents.configs) writer.add(*package, config.package, &config);
    if (find_names(*package).empty()) continue;
    for (const std::string& name : declared_names(*package->plan)) writer.add(*package, name);
  }
  for (const CMakePackage* package : packages) {
    Strings names = find_names(*package);
    for (const std::string& name : names) writer.add(*package, name);
    if (names.empty()) names = declared_names(*package->plan);
    script.command("_stax_offer_content",
                   {package->plan->name, package->sources(), package->binary_folder,
                    package->versions.empty() ? "" : package->versions.front()},
                   names);
    write_pin(*package->plan, script);
    if (const auto& targets = package->plan->description().targets; targets && targets->empty())
      script.command("_stax_leave_populating", {package->plan->name});
    if (package->contents.kind == PackageContents::Kind::targets) write_answers(offer_of(*package), script);
  }
}

void write_own_names(const std::vector<Dependency>& dependencies, CMakeScript& script) {
  for (const Dependency& dependency : dependencies) {
    if (dependency.alias == dependency.name) continue;
    script.command("_stax_rename_package", {dependency.alias, dependency.name});
    // Names hold nothing that CMake would read as code.
    script.code(fmt::format("set({}_SOURCE_DIR \"${{{}_SOURCE_DIR}}\")", dependency.alias, dependency.name));
  }
}

}  // namespace stax
