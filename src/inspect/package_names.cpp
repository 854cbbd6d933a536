#include "inspect/package_names.h"

#include <algorithm>
#include <ranges>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "buildfiles/install_rules.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

constexpr std::size_t kMostModulesAsNames = 16;

bool has_name(const Strings& names, std::string_view name) {
  return std::ranges::count(names, to_lower(name), to_lower) > 0;
}

void add_once(Strings& names, const std::string& name) {
  if (is_word(name, "_.+-") && !has_name(names, name)) names.push_back(name);
}

std::string with_or_without_lib(const std::string& name) {
  return name.size() > 3 && to_lower(name).starts_with("lib") ? name.substr(3) : "lib" + name;
}

// What templates such as cmake/fmt.pc.in and fooConfig.cmake.in are for.
void add_from_templates(const PackageFiles& files, Strings& configs, Strings& pkg_config_modules) {
  const bool has_configs = !configs.empty();
  const bool has_modules = !pkg_config_modules.empty();
  for (const char* folder : {"", "cmake", "CMake"}) {
    for (const std::string& file : files.glob("*.in", folder)) {
      const fs::path made = fs::path(file).stem();
      if (!has_configs) add_once(configs, config_package_of(made.string()));
      if (!has_modules && made.extension() == ".pc") add_once(pkg_config_modules, made.stem());
    }
  }
}

Strings libraries_of(const PackagePlan& package, const PackageContents& contents, const Strings& names) {
  Strings libraries;
  for (const std::string& file : contents.libraries) add_once(libraries, installed_name(file));
  for (const Component& component : contents.components) {
    for (const std::string& name : component.link_names) add_once(libraries, name);
    if (component.location.empty() || !component.exported) continue;
    for (const std::string& name : library_names(component.name, name_of_library(component.location)))
      add_once(libraries, name);
  }
  const TargetChoice choice(contents.project.targets, package.name, declared_names(package), names, Linkage::archive);
  for (const CMakeTarget* library : choice.libraries()) {
    if (!library->is_binary_library()) continue;
    for (const std::string& name : library_names(*library)) add_once(libraries, name);
  }
  return libraries;
}

bool is_for_library(const FindModule& module, const Strings& libraries) {
  const Strings wanted = targets_of(module).front().libraries;
  return std::ranges::find_first_of(libraries, wanted) != libraries.end();
}

// A name that is only concluded must not take over a module that is for something else.
void add_derived(const Strings& candidates, PackageNames& names) {
  for (const std::string& candidate : candidates) {
    for (const std::string& name : {candidate, with_or_without_lib(candidate)}) {
      const auto is_named = [&](const FindModule& module) { return to_lower(module.name) == to_lower(name); };
      if (!is_module_for_a_tool(name) && std::ranges::none_of(find_modules(), is_named)) add_once(names.all, name);
    }
  }
}

void add_module(const FindModule& module, PackageNames& names) {
  names.modules.push_back(&module);
  add_once(names.all, std::string(module.name));
}

bool is_named_like(const FindModule& module, const Strings& names) {
  return has_name(names, module.name) || has_name(names, with_or_without_lib(std::string(module.name)));
}

// "1.2.0" for pre-1.2.0 and for R_1_2_0. What follows a leading version stays, as in 1.2.0-rc1.
std::string version_in(std::string_view tag) {
  if (!is_word(tag, "._+-")) return {};
  for (std::size_t start = 0; start < tag.size(); ++start) {
    const bool follows_v = start == 1 && to_lower(tag).starts_with('v');
    if (!is_digit(tag[start]) || (start > 0 && is_alnum(tag[start - 1]) && !follows_v)) continue;
    const std::string_view rest = tag.substr(start);
    std::string number = replace_all(rest.substr(0, rest.find_first_not_of("0123456789._")), "_", ".");
    const std::string_view after = rest.substr(number.size());
    const bool is_dotted = number.find('.') != std::string::npos;
    if (start <= 1 && (is_dotted || after.empty() || !is_alnum(after.front()))) return number + std::string(after);
    if (is_dotted) return number.substr(0, number.find_last_not_of('.') + 1);
  }
  return {};
}

}  // namespace

Strings versions_of(const PackagePlan& package, const PackageContents& contents) {
  Strings versions{version_in(package.version), contents.project.version};
  std::erase(versions, "");
  return versions;
}

bool offers_something_to_link(const PackageContents& contents) {
  return contents.is_compiled || contents.is_provided || contents.kind != PackageContents::Kind::targets ||
         std::ranges::any_of(contents.components, [](const Component& component) {
           return !component.compile.empty() || !component.sources.empty() || !component.location.empty();
         });
}

Strings declared_names(const PackagePlan& package) {
  Strings names{package.cmake().package, package.published_name, package.name};
  append(names, package.overlay.aliases);
  if (const auto* published = std::get_if<RegistryContent>(&package.files)) {
    names.push_back(published->repository.last_segment());
  }
  std::erase(names, "");
  return names;
}

std::vector<ModuleTarget> targets_of(const FindModule& module) {
  std::vector<ModuleTarget> targets;
  for (const std::string_view text : split(module.targets, ' ')) {
    const auto [name, libraries] = split_once(text, '=');
    const auto names = split(libraries, ',');
    targets.push_back({std::string(name), {names.begin(), names.end()}});
  }
  return targets;
}

void add_module_aliases(const std::string& package, PackageContents& contents) {
  if (!offers_something_to_link(contents)) return;
  std::vector<Component>& components = contents.components;
  for (const FindModule* module : contents.names.modules | std::views::reverse) {
    const std::vector<ModuleTarget> targets = targets_of(*module);
    for (const ModuleTarget& target : targets | std::views::reverse) {
      const auto is_wanted = [&](const std::string& name) { return std::ranges::count(target.libraries, name) > 0; };
      auto component = std::ranges::find_if(components, [&](const Component& one) {
        return one.exported && std::ranges::any_of(one.link_names, is_wanted);
      });
      // Nothing tells which of a prebuilt package's libraries need which, so each name stands for them all.
      const bool is_whole =
          &target == &targets.front() || std::ranges::any_of(contents.libraries, is_wanted, installed_name);
      if (component == components.end() && is_whole)
        component = std::ranges::find(components, package, &Component::name);
      if (component == components.end()) continue;
      for (Component& other : components) std::erase(other.aliases, target.name);
      component->aliases.insert(component->aliases.begin(), target.name);
    }
  }
}

PackageNames guess_names(const PackagePlan& package) {
  const Strings declared = declared_names(package);
  PackageNames names;
  for (const std::string& name : declared) add_once(names.all, name);
  add_derived(declared, names);
  for (const FindModule& module : find_modules()) {
    if (is_named_like(module, declared)) add_module(module, names);
  }
  return names;
}

void conclude_names(const PackagePlan& package, const PackageFiles& files, PackageContents& contents) {
  PackageNames& names = contents.names = guess_names(package);
  const bool is_project = contents.kind == PackageContents::Kind::cmake_project;
  // A library of headers alone is not the one that a module of the same name finds.
  const auto& targets = contents.project.targets;
  const auto is_interface = [](const CMakeTarget& target) {
    return target.type == CMakeTarget::Type::interface_library;
  };
  if (contents.project.read_whole && std::ranges::any_of(targets, is_interface) &&
      std::ranges::none_of(targets, &CMakeTarget::is_binary_library)) {
    std::erase_if(names.modules, [&](const FindModule* module) {
      return files.glob("**/" + fs::path(module->header).filename().string()).empty();
    });
  }
  Strings own{contents.project.name};
  Strings configs = contents.project.config_packages;
  names.pkg_config_modules = contents.project.pkg_config_modules;
  for (const CMakeConfig& config : contents.configs) configs.push_back(config.package);
  for (const std::string& file : contents.pkg_config_files) names.pkg_config_modules.push_back(fs::path(file).stem());
  if (contents.has_sources() || package.description().targets)
    add_from_templates(files, configs, names.pkg_config_modules);
  own.insert(own.end(), configs.begin(), configs.end());
  // Each name costs every configure two files, and some packages have a .pc file for each of hundreds of parts.
  if (names.pkg_config_modules.size() <= kMostModulesAsNames) {
    own.insert(own.end(), names.pkg_config_modules.begin(), names.pkg_config_modules.end());
  }
  std::erase(own, "");
  add_derived(own, names);
  names.libraries = libraries_of(package, contents, names.all);

  const Strings header_folders = contents.header_folders();
  for (const FindModule& module : find_modules()) {
    if (std::ranges::count(names.modules, &module) > 0) continue;
    // A prebuilt package may bundle a library for its own use, and then has no header of it.
    const auto has_header = [&](const std::string& folder) { return files.has_file(fs::path(folder) / module.header); };
    const bool has_library =
        is_for_library(module, names.libraries) && (is_project || std::ranges::any_of(header_folders, has_header));
    if (has_library || has_name(configs, module.name)) add_module(module, names);
  }
}

}  // namespace stax
