#include "cmake/own_files.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

std::string on_off(bool value) { return value ? "ON" : "OFF"; }

// The names that find_package and the default target may go by, the likeliest first.
Strings known_names(const PackagePlan& package) {
  Strings names{package.cmake().package, package.published_name, package.name};
  if (const auto* published = std::get_if<RegistryContent>(&package.files)) {
    names.push_back(published->repository.last_segment());
  }
  std::erase(names, "");
  return names;
}

// A package may install several, as Boost does. Those not named like it are loaded only on request.
Strings configs_to_load(const CMakePackage& package) {
  Strings all;
  for (const CMakeConfig& config : package.contents.configs) all.push_back(config.package);
  for (const std::string& name : known_names(*package.plan)) {
    if (const auto found = std::ranges::find(all, to_lower(name), to_lower); found != all.end()) return {*found};
  }
  return all;
}

void write_subproject(const CMakePackage& package, CMakeScript& loader) {
  const PackagePlan& plan = *package.plan;
  const CMakeSettings settings = plan.cmake();
  Strings option_names;
  for (const auto& [name, value] : settings.options) option_names.push_back(name);
  loader.command("_stax_isolate_folder", option_names);
  loader.command("set", {"CMAKE_SKIP_INSTALL_RULES", on_off(!settings.install)});
  // Not set(): it would take a value such as PARENT_SCOPE for a keyword.
  for (const auto& [name, value] : settings.options) loader.command("string", {"CONCAT", name, value});
  write_own_names(plan.dependencies, loader);
  loader.command("_stax_add_subproject", {plan.name, join(known_names(plan), ";"), list_item(package.root),
                                          on_off(settings.system), on_off(is_built_quietly(plan))});
}

Strings header_folders(const CMakePackage& package) {
  Strings folders;
  for (const Target& target : package.contents.targets) {
    if (!target.exported) continue;
    for (const std::string& folder : target.includes) folders.push_back(list_item(package.root / folder));
  }
  if (package.contents.kind == PackageContents::Kind::cmake_project) {
    folders.push_back(list_item(
        package.contents.header_folder.empty() ? package.root : package.root / package.contents.header_folder));
  }
  return folders;
}

void add_redirect(const CMakePackage& package, const std::string& known_as, const CMakeConfig* own,
                  Redirects& redirects) {
  const PackagePlan& plan = *package.plan;
  CMakeScript version;
  if (own != nullptr && !own->version_file.empty()) {
    version.command("include", {package.root / own->version_file});
  } else {
    version.command("_stax_compare_version", {is_word(plan.version, "._+-") ? plan.version : ""});
  }
  version.code("_stax_hold_back_refusal()");

  CMakeScript config;
  config.command("_stax_begin_answer", {plan.name});
  config.code("if(${CMAKE_FIND_PACKAGE_NAME}_FOUND)");
  if (own != nullptr) {
    config.code("unset(${CMAKE_FIND_PACKAGE_NAME}_FOUND)");
    config.command("set", {own->package + "_DIR", (package.root / own->file).parent_path()});
    config.command("include", {package.root / own->file});
  } else {
    config.command("_stax_answer_like_a_module", {plan.name}, header_folders(package));
  }
  config.code("endif()");

  // In lower case, they answer to any spelling. Of two packages with one name, the first has it.
  redirects.emplace(to_lower(known_as) + "-config-version.cmake", version.str());
  redirects.emplace(to_lower(known_as) + "-config.cmake", config.str());
}

bool offers_something_to_link(const PackageContents& contents) {
  return contents.kind != PackageContents::Kind::targets ||
         std::ranges::any_of(contents.targets, [](const Target& target) {
           return !target.includes.empty() || !target.sources.empty() || !target.library.empty() ||
                  !target.defines.empty();
         });
}

}  // namespace

void write_loader(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files) {
  const PackagePlan& plan = *package.plan;
  CMakeScript loader;
  loader.code(kFolderHead);
  if (package.contents.kind == PackageContents::Kind::cmake_project) {
    write_subproject(package, loader);
  } else {
    const Strings configs = configs_to_load(package);
    Strings candidates = known_names(plan);
    candidates.push_back(configs.front());
    loader.command("_stax_add_config", {plan.name, join(candidates, ";"), on_off(plan.cmake().system)}, configs);
  }
  const fs::path folder = package.work_folder / "loader";
  files[folder / "CMakeLists.txt"] = loader.str();

  // Other options get another binary folder, and so none of what the package found out under the old ones.
  Strings arguments{list_item(folder), package.work_folder / Digest::of(loader.str()).hex().substr(0, 8)};
  if (!plan.cmake().install) arguments.emplace_back("EXCLUDE_FROM_ALL");
  script.command("set_property", {"GLOBAL", "PROPERTY", "_stax_pending_" + plan.name}, arguments);
}

void add_redirects(const CMakePackage& package, Redirects& redirects) {
  for (const CMakeConfig& config : package.contents.configs) add_redirect(package, config.package, &config, redirects);
  // A folder of plain files that happens to be called "git" must not answer find_package(Git).
  if (!offers_something_to_link(package.contents) && package.plan->cmake().package.empty()) return;
  for (const std::string& name : known_names(*package.plan)) add_redirect(package, name, nullptr, redirects);
}

void write_redirects(const Redirects& redirects, CMakeScript& script) {
  for (const auto& [name, content] : redirects) {
    // Names hold nothing that CMake would read as code.
    script.code(fmt::format("file(WRITE \"${{CMAKE_FIND_PACKAGE_REDIRECTS_DIR}}/{}\" {})", name, in_quotes(content)));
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
