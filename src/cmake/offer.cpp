#include "cmake/offer.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.h"
#include "buildfiles/default_target.h"
#include "inspect/package_names.h"
#include "toolchain/binary_format.h"
#include "toolchain/toolchain_files.h"
#include "usage/pkg_config_file.h"

namespace stax {
namespace {

void add_folder(Strings& folders, const fs::path& folder) {
  if (std::ranges::count(folders, folder.string()) == 0) folders.push_back(list_item(folder));
}

void add_generated_target(const CMakePackage& package, const Component& component, PackageOffer& offer) {
  if (!component.sources.empty()) offer.unbuilt_targets.push_back(compiled_name(offer.name, component.name));
  if (!component.exported) return;
  offer.components.push_back(component.name);
  if (component.link_names.empty()) return;
  offer.libraries.push_back({fmt::format("{}::{}", offer.name, component.name), component.link_names});
  if (!component.location.empty()) add_folder(offer.library_folders, (package.root / component.location).parent_path());
}

void add_compiled_targets(const CMakePackage& package, PackageOffer& offer) {
  const auto add_aliases = [&](const Strings& aliases, const std::string& target) {
    for (const std::string& alias : aliases)
      offer.export_names.emplace(alias, fmt::format("{}::{}", offer.name, target));
  };
  for (const Component& component : package.contents.components) {
    if (!component.exported) continue;
    offer.components.push_back(component.name);
    add_aliases(component.aliases, component.name);
    // As a subproject, it could be linked by its own name.
    Strings names = component.link_names;
    add_unique(names, {component.name});
    offer.libraries.push_back({fmt::format("{}::{}", offer.name, component.name), names});
    Strings files = values_of(component.link, LinkItem::Kind::file);
    files.push_back(component.location);
    for (const fs::path file : files) {
      if (is_library(file) && file.is_relative())
        add_folder(offer.library_folders, (package.root / file).parent_path());
    }
  }
  for (const Program& program : package.contents.programs) add_aliases(program.aliases, program.name);
  offer.pkg_config_files = package.pkg_config_files;
  offer.is_compiled = true;
}

const OfferedLibrary* library_named(const PackageOffer& offer, const Strings& names) {
  const auto found = std::ranges::find_if(offer.libraries, [&](const OfferedLibrary& library) {
    return std::ranges::find_first_of(library.names, names) != library.names.end();
  });
  return found == offer.libraries.end() ? nullptr : &*found;
}

// Pairs of a name that find_package() is expected to define, and the target that it stands for.
Strings expected_targets(const PackageOffer& offer) {
  Strings pairs;
  const std::string whole = fmt::format("{0}::{0}", offer.name);
  for (const FindModule* module : offer.names.modules) {
    bool is_first = true;
    for (const ModuleTarget& target : targets_of(*module)) {
      const OfferedLibrary* library = library_named(offer, target.libraries);
      const bool is_target = library != nullptr && !is_absolute_path(library->item);
      if (std::exchange(is_first, false) || library != nullptr)
        pairs.insert(pairs.end(), {target.name, is_target ? library->item : whole});
    }
  }
  for (const auto& [name, target] : offer.export_names) pairs.insert(pairs.end(), {name, target});
  return pairs;
}

// An empty archive can be found before the library is built. Whatever links it also gets the real target.
void write_stubs(const PackageOffer& offer, const std::vector<OfferedLibrary>& libraries, CMakeScript& script,
                 GeneratedFiles& files) {
  const std::string folder = list_item(offer.folder / "lib");
  Strings unbuilt = offer.unbuilt_targets;
  for (const OfferedLibrary& library : libraries) {
    script.command("_stax_offer_library", {offer.name, library.item}, library.names);
    if (is_absolute_path(library.item) || offer.is_compiled) continue;
    for (const std::string& name : library.names) {
      unbuilt.push_back(fs::path(folder) /
                        (offer.has_msvc_names ? msvc_format() : elf_format()).file_name(BinaryKind::archive, name));
      files[unbuilt.back()] = "!<arch>\n";
    }
  }
  script.command_if_any("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_LIBRARY_path"}, offer.library_folders);
  script.command("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_LIBRARY_path", folder});
  if (offer.unbuilt_targets.empty()) return;

  CMakeScript table;
  table.command("_stax_note_unbuilt", {offer.name, list_item(offer.root), join(offer.header_folders, ";")}, unbuilt);
  files[offer.folder / "unbuilt.cmake"] = table.str();
  script.command("_stax_watch_checks", {offer.folder / "unbuilt.cmake"});
}

// A .pc file for a package that is not installed. `library` is one of the offer's stubs, or empty.
std::string pkg_config_for(const PackageOffer& offer, const std::string& module, const std::string& library) {
  std::string flags;
  for (const std::string& folder : offer.header_folders) flags += " -I" + pkg_config_word(folder);
  const std::string headers = offer.header_folders.empty() ? offer.root.string() : offer.header_folders.front();
  return fmt::format(
      "prefix={}\nincludedir={}\nlibdir={}\n\nName: {}\nDescription: {} of stax.lock\nVersion: "
      "{}\nCflags:{}\nLibs:{}\n",
      pkg_config_word(offer.root.string()), pkg_config_word(headers), pkg_config_word((offer.folder / "lib").string()),
      module, offer.name, offer.version.empty() ? "0" : offer.version, flags,
      library.empty() ? "" : " -L${libdir} -l" + library);
}

}  // namespace

PackageOffer offer_of(const CMakePackage& package) {
  const PackageContents& contents = package.contents;
  PackageOffer offer{.name = package.plan->name,
                     .version = package.versions.empty() ? "" : package.versions.front(),
                     .names = contents.names,
                     .root = package.root,
                     .folder = package.work_folder,
                     .has_msvc_names = package.driver->is_msvc()};
  for (const std::string& folder : contents.header_folders())
    add_folder(offer.header_folders, folder == "." ? package.root : package.root / folder);
  if (contents.is_compiled) {
    add_compiled_targets(package, offer);
    return offer;
  }
  for (const Component& component : contents.components) add_generated_target(package, component, offer);
  for (const std::string& file : contents.libraries) {
    offer.libraries.push_back({list_item(package.root / file), {installed_name(file)}});
    offer.components.push_back(installed_name(file));
    add_folder(offer.library_folders, (package.root / file).parent_path());
  }
  for (const std::string& file : contents.pkg_config_files) {
    offer.pkg_config_files.emplace(fs::path(file).filename(),
                                   relocated_pkg_config(package.root / file, package.files.read(file)));
  }
  return offer;
}

void write_answers(const PackageOffer& offer, CMakeScript& script) {
  const auto set = [&](std::string_view what, const Strings& values) {
    script.command_if_any("set_property", {"GLOBAL", "PROPERTY", fmt::format("_stax_{}_{}", what, offer.name)}, values);
  };
  Strings components = offer.components;
  const Strings expected = expected_targets(offer);
  for (const std::string& target : expected) components.push_back(target.substr(target.rfind(':') + 1));
  if (std::ranges::any_of(offer.names.modules, &FindModule::has_feature_components)) components.emplace_back("*");
  // With a prefix, no name is taken for a keyword.
  for (std::string& component : components) component = '-' + to_lower(component);
  set("components", components);
  set("expected", expected);
  set("headers", offer.header_folders);
  if (!offer.installed_headers.empty()) set("installed_headers", {offer.installed_headers});
}

void write_search_paths(const PackageOffer& offer, CMakeScript& script, GeneratedFiles& files) {
  script.command_if_any("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_INCLUDE_path"}, offer.header_folders);
  std::vector<OfferedLibrary> libraries = offer.libraries;
  for (OfferedLibrary& library : libraries) std::erase_if(library.names, is_toolchain_library);
  // What a .pc file links that stands for the whole package.
  const OfferedLibrary whole{fmt::format("{0}::{0}", offer.name), {"stax." + offer.name}};
  const bool has_libraries = !libraries.empty() || !offer.unbuilt_targets.empty();
  if (has_libraries) {
    libraries.push_back(whole);
    write_stubs(offer, libraries, script, files);
  }

  const fs::path folder = offer.folder / "lib/pkgconfig";
  GeneratedFiles modules;
  for (const auto& [name, text] : offer.pkg_config_files) modules.emplace(folder / name, text);
  Strings names = offer.names.pkg_config_modules;
  if (names.empty() && has_libraries) names = offer.names.all;
  if (offer.is_compiled) names.clear();
  for (const std::string& name : names) {
    const OfferedLibrary* own = library_named(offer, library_names(name));
    const bool is_one_of_several =
        own != nullptr && !is_absolute_path(own->item) && !is_toolchain_library(own->names.front());
    const std::string& library = (is_one_of_several ? *own : whole).names.front();
    modules.emplace(folder / (name + ".pc"), pkg_config_for(offer, name, has_libraries ? library : ""));
  }
  if (modules.empty()) return;
  files.merge(modules);
  script.command("_stax_offer_pkg_config", {folder});
}

}  // namespace stax
