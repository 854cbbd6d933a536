#include "inspect/target_names.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "inspect/config_targets.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

Strings own_names_of(const CMakeTarget& target, const Strings& namespaces) {
  if (has_namespace(target.name)) return {target.name};
  // An export name may be set where the reading does not see it, so an alias is surer than the target's own name.
  Strings names = target.export_name.empty() ? target.aliases : Strings{};
  // Of several namespaces, nothing tells which one the target is exported in.
  if (target.installed && namespaces.size() == 1)
    add_unique(names, {namespaces.front() + (target.export_name.empty() ? target.name : target.export_name)});
  add_unique(names, target.aliases);
  std::erase_if(names, [](const std::string& name) { return !is_word(name, "_.+-:"); });
  return names;
}

Strings names_of_default(const std::string& package, const PackageContents& contents) {
  const Component* whole = contents.find(package);
  return whole == nullptr ? Strings{} : upstream_names(package, contents, *whole);
}

Strings foreseen_names(const PackagePlan& package, const PackageFiles& files, const PackageContents& contents,
                       Linkage preferred) {
  using enum PackageContents::Kind;
  if (contents.kind == targets) return names_of_default(package.name, contents);
  if (contents.kind != cmake_project && contents.kind != cmake_config) {
    // Only its build will tell its libraries, but a find module with one target names the one that matters.
    const auto& modules = contents.names.modules;
    const auto known = modules.size() == 1 ? targets_of(*modules.front()) : std::vector<ModuleTarget>();
    return known.size() == 1 ? Strings{known.front().name} : Strings{};
  }
  if (contents.configs.size() > 1) return {};
  Strings declared = declared_names(package);
  if (!contents.configs.empty()) declared.push_back(contents.configs.front().package);
  const std::vector<CMakeTarget> all =
      contents.configs.empty() ? contents.project.targets : imported_targets(files, contents.configs.front());
  const TargetChoice choice(all, package.name, declared, contents.names.all,
                            contents.configs.empty() ? preferred : Linkage::shared);
  // Of a static and a shared twin, the way of building decides which is the default.
  const auto has_twin = [&](const CMakeTarget* library) {
    return twin_of(*library, all, Linkage::shared) != nullptr || twin_of(*library, all, Linkage::archive) != nullptr;
  };
  const auto defaults = choice.default_targets();
  const PackageContents named =
      name_targets(package.name, choice.libraries(), defaults, contents.project.namespaces, contents.names);
  const Strings names = names_of_default(package.name, named);
  return contents.names.modules.empty() && std::ranges::any_of(defaults, has_twin) ? Strings{} : names;
}

}  // namespace

Strings upstream_names(const std::string& package, const PackageContents& contents, const Component& component) {
  const auto own = std::ranges::find_if(component.aliases, has_namespace);
  if (own != component.aliases.end()) return {*own};
  if (!component.only_forwards()) return {};
  Strings names;
  for (const LinkItem& link : component.link) {
    const Component* part = link.package == package ? contents.find(link.value) : nullptr;
    if (part == nullptr) return {};
    const auto name = std::ranges::find_if(part->aliases, has_namespace);
    if (name == part->aliases.end()) return {};
    names.push_back(*name);
  }
  return names;
}

PackageContents name_targets(const std::string& package, std::span<const CMakeTarget* const> libraries,
                             std::span<const CMakeTarget* const> defaults, const Strings& namespaces,
                             const PackageNames& names) {
  PackageContents contents{.kind = PackageContents::Kind::cmake_project, .names = names};
  if (defaults.empty()) return contents;
  Component whole{.name = package};
  const auto add = [&](const CMakeTarget& library) {
    if (contents.find(component_name(library)) != nullptr) return;
    contents.components.push_back({.name = component_name(library),
                                   .aliases = own_names_of(library, namespaces),
                                   .link_names = library.is_binary_library() ? library_names(library) : Strings{}});
  };
  for (const CMakeTarget* library : defaults) {
    add(*library);
    whole.link.push_back({.value = component_name(*library), .package = package});
  }
  for (const CMakeTarget* library : libraries) add(*library);
  contents.components.push_back(std::move(whole));
  add_module_aliases(package, contents);
  return contents;
}

std::string component_name(const CMakeTarget& target) { return "::" + target.name; }

std::string name_to_link(const PackagePlan& package, const PackageFiles& files, const PackageContents& contents,
                         Linkage preferred) {
  const Strings names = foreseen_names(package, files, contents, preferred);
  return names.size() == 1 ? names.front() : fmt::format("{0}::{0}", package.name);
}

}  // namespace stax
