#include "cmake/own_targets.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/temporary.h"
#include "base/text.h"
#include "buildfiles/cmake_project_cache.h"
#include "buildfiles/default_target.h"
#include "buildfiles/install_rules.h"
#include "buildfiles/target_list.h"
#include "cmake/header_layout.h"
#include "cmake/offer.h"
#include "cmake/private_copy.h"
#include "inspect/package_names.h"
#include "inspect/target_names.h"
#include "usage/pkg_config_file.h"

namespace stax {
namespace {

struct OwnFiles {
  PackageOffer offer;
  CMakeProject project;
  Strings declared_names;
  Strings modules;
  bool is_subproject = false;
  bool system = true;
  bool quiet = true;
  bool exports_itself = false;
  bool project_runs_it = false;
  bool has_linkage = false;  // The key `linkage` is set for it.
};

}  // namespace

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PackageNames, all, pkg_config_modules)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(OfferedLibrary, item, names)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PackageOffer, name, version, names, root, header_folders, libraries, library_folders,
                                   pkg_config_files, components)

namespace {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(OwnFiles, offer, declared_names, modules, is_subproject, system, quiet,
                                   exports_itself, project_runs_it, has_linkage)

// Loading a config package also brings in the targets of what it depends on, such as Threads::Threads.
void keep_own_imports(std::vector<CMakeTarget>& targets, const Strings& names) {
  const auto is_foreign = [&](const CMakeTarget& target) {
    const std::size_t colons = target.name.find("::");
    return colons != std::string::npos &&
           std::ranges::count(names, to_lower(target.name.substr(0, colons)), to_lower) == 0;
  };
  if (!std::ranges::all_of(targets, is_foreign)) std::erase_if(targets, is_foreign);
  std::erase_if(targets, [](const CMakeTarget& target) { return target.name.starts_with("Threads::"); });
  for (CMakeTarget& target : targets) target.installed = true;
}

class OwnTargetWriter {
 public:
  // A package that the project has added itself keeps its targets as they are.
  OwnTargetWriter(OwnFiles package, std::vector<CMakeTarget> targets, Linkage preferred, bool is_added_by_project)
      : package_(std::move(package)),
        offer_(package_.offer),
        targets_(std::move(targets)),
        choice_(targets_, offer_.name, package_.declared_names, offer_.names.all, preferred),
        defaults_(choice_.default_targets()),
        may_change_(!is_added_by_project) {
    if (!package_.has_linkage || !package_.is_subproject) return;
    for (const CMakeTarget*& library : defaults_) {
      if (const CMakeTarget* twin = twin_of(*library, targets_, preferred)) library = twin;
    }
  }

  GeneratedFiles run() && {
    write_properties();
    write_names();
    if (package_.is_subproject) write_headers();
    write_default();
    write_upstream_names();
    offer_libraries();
    note_programs();
    write_search_paths(offer_, script_, files_);
    if (package_.is_subproject) {  // callers of find_package() may also include what is not installed
      add_unique(offer_.header_folders,
                 {fs::is_directory(offer_.root / "include") ? offer_.root / "include" : offer_.root});
    }
    write_answers(offer_, script_);
    files_[offer_.folder / "targets.cmake"] = script_.str();
    return std::move(files_);
  }

 private:
  [[nodiscard]] const CMakeTarget* find(const std::string& name) const {
    const auto found = std::ranges::find(targets_, name, &CMakeTarget::name);
    return found == targets_.end() ? nullptr : &*found;
  }

  [[nodiscard]] std::string qualified(const std::string& name) const {
    return fmt::format("{}::{}", offer_.name, name);
  }

  // The default target's name goes to a library, if there is one.
  [[nodiscard]] bool yields_its_name(const CMakeTarget& target) const {
    return short_name(target) == offer_.name && &target != choice_.namesake() && !choice_.default_targets().empty();
  }

  [[nodiscard]] std::string offered_name(const CMakeTarget& target) const {
    if (yields_its_name(target))
      return offer_.name + (target.type == CMakeTarget::Type::program ? "-program" : "-objects");
    return original_target_name(offer_.name, short_name(target));
  }

  // Whether an export of the project has to refer to its targets by name, as no export set has them.
  [[nodiscard]] bool is_exported_by_name() const {
    return package_.is_subproject && may_change_ && !package_.exports_itself;
  }

  void write_properties() {
    if (!may_change_) return;
    Strings all;
    Strings compiled;
    Strings archives;
    Strings linking_others;
    for (const CMakeTarget& target : targets_) {
      all.push_back(target.name);
      if (target.type != CMakeTarget::Type::interface_library) compiled.push_back(target.name);
      if (target.type == CMakeTarget::Type::static_library || target.type == CMakeTarget::Type::object_library)
        archives.push_back(target.name);
      const auto is_foreign = [&](const std::string& link) {
        return find(link) == nullptr && link != "Threads::Threads";
      };
      if (std::ranges::any_of(target.links, is_foreign)) linking_others.push_back(target.name);
      if (!package_.is_subproject && target.type == CMakeTarget::Type::shared_library) {
        script_.command("_stax_keep_shared_libraries_together", {target.name});
      }
    }
    if (!all.empty()) {
      script_.command("set_target_properties", all,
                      {"PROPERTIES", "SYSTEM", package_.system ? "ON" : "OFF", "_stax_package", offer_.name});
    }
    if (!package_.is_subproject) return;
    if (package_.quiet) script_.command_if_any("_stax_build_quietly", {}, compiled);
    script_.command_if_any("_stax_bind_locally", {}, archives);
    script_.command_if_any("_stax_link_locked", {}, linking_others);
  }

  void write_names() {
    Strings offered;
    for (const CMakeTarget& target : targets_) {
      const std::string name = qualified(offered.emplace_back(offered_name(target)));
      const bool is_namesake = &target == choice_.namesake() && name == qualified(offer_.name);
      const bool is_linkable = target.is_library() || target.type == CMakeTarget::Type::object_library;
      script_.command(is_linkable ? "_stax_name_library" : "_stax_alias",
                      {name, is_namesake ? defaults_.front()->name : target.name});
      if (is_linkable && is_exported_by_name()) {
        script_.command("set_property", {"TARGET", target.name, "PROPERTY", "_stax_offered_as", name});
      }
      if (!target.is_library()) continue;
      const std::string& exported = target.export_name.empty() ? target.name : target.export_name;
      offer_.components.insert(offer_.components.end(), {short_name(target), exported});
      if (!package_.is_subproject) continue;
      for (const std::string& prefix : package_.project.namespaces)
        offer_.export_names.emplace(prefix + exported, name);
      offer_.unbuilt_targets.push_back(name);
      add_unique(offer_.unbuilt_targets, target.aliases);
    }
    if (package_.is_subproject) offer_.unbuilt_targets.push_back(qualified(offer_.name));
    script_.command_if_any("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_targets_" + offer_.name}, offered);
  }

  void write_default() {
    const std::string name = qualified(offer_.name);
    // Objects reach only those that link their library itself.
    const bool is_one_object_library = defaults_.size() == 1 && !defaults_.front()->is_library();
    if (choice_.namesake() != nullptr || (is_one_object_library && !package_.project_runs_it))
      return script_.command("_stax_name_library", {name, defaults_.front()->name});
    Strings libraries;
    for (const CMakeTarget* library : defaults_) libraries.push_back(qualified(offered_name(*library)));
    const CMakeTarget* program = find(offer_.name);
    if (package_.project_runs_it && program != nullptr && program->type == CMakeTarget::Type::program) {
      return script_.command("_stax_make_program_linkable", {name, program->name}, libraries);
    }
    script_.command("_stax_forward_default", {name, libraries.empty() ? join(offer_.header_folders, ";") : ""},
                    libraries);
  }

  // Defines the names that the libraries' users know, and has the project's exports use them.
  void write_upstream_names() {
    if (!may_change_) return;
    const PackageContents named =
        name_targets(offer_.name, choice_.libraries(), defaults_, package_.project.namespaces, offer_.names);
    const auto write = [&](const Component& component, const std::string& target, bool is_named_in_exports) {
      Strings aliases = component.aliases;
      std::erase_if(aliases, [](const std::string& alias) { return !has_namespace(alias); });
      script_.command_if_any("_stax_add_upstream_names", {offer_.name, target}, aliases);
      const Strings names = upstream_names(offer_.name, named, component);
      if (is_named_in_exports) script_.command_if_any("_stax_export_as", {offer_.name, target}, names);
    };
    const bool may_rename = is_exported_by_name() || !package_.is_subproject;
    for (const CMakeTarget& target : targets_) {
      if (const Component* component = named.find(component_name(target)))
        write(*component, qualified(offered_name(target)), may_rename && target.is_library());
    }
    const bool has_objects = !std::ranges::all_of(defaults_, &CMakeTarget::is_library);
    if (const Component* whole = named.find(offer_.name))
      write(*whole, qualified(offer_.name), (may_rename || choice_.namesake() == nullptr) && !has_objects);
  }

  // For a library that passes on no folder, and whose install rules do not tell all.
  [[nodiscard]] Strings fallback_folders(const CMakeTarget& target) const {
    const auto is_own = [&](const fs::path& folder) {
      return stays_inside(folder.lexically_relative(offer_.root)) ||
             stays_inside(folder.lexically_relative(offer_.folder));
    };
    Strings folders;
    if (fs::is_directory(offer_.root / "include")) folders.push_back(offer_.root / "include");
    for (const std::string& folder : target.private_includes) {
      if (is_absolute_path(folder) && is_own(folder)) add_unique(folders, {folder});
    }
    if (!folders.empty()) return folders;
    const auto has_headers = [](const fs::path& folder) { return std::ranges::any_of(list_folder(folder), is_header); };
    if (has_headers(offer_.root) || has_headers(offer_.root / offer_.name)) return {offer_.root};
    for (const fs::path& folder : {offer_.root / target.folder, offer_.root / "src"}) {
      if (has_headers(folder)) return {folder};
    }
    return {};
  }

  void write_headers() {
    const HeaderLayout layout =
        lay_out_headers(package_.project, offer_.root, offer_.folder / "build", offer_.folder / "include");
    const bool is_whole =
        package_.project.knows_all_headers && !(layout.folders.empty() && layout.plain_folders.empty());
    const auto folders_for = [&](const CMakeTarget& target) {
      Strings folders = layout.folders;
      add_unique(folders, layout.plain_folders);
      if (!is_whole) add_unique(folders, fallback_folders(target));
      return folders;
    };
    if (is_whole && layout.folders.size() == 1) offer_.installed_headers = layout.folders.front();
    offer_.header_folders = choice_.libraries().empty() ? folders_for({}) : layout.folders;
    for (const CMakeTarget& target : targets_) {
      const bool is_chosen = std::ranges::count(choice_.libraries(), &target) > 0 || &target == choice_.namesake();
      if (!is_chosen && !target.is_binary_library()) continue;
      Strings given;
      for (const CMakeTarget* linked : linked_by(target, targets_)) add_unique(given, linked->includes);
      const bool gives_none = target.is_binary_library() ? target.includes.empty() : given.empty();
      Strings own = gives_none ? folders_for(target) : layout.folders;
      if (!gives_none && reaches(given, layout)) own.clear();
      if (may_change_) script_.command_if_any("_stax_add_headers", {target.name}, own);
      if (!is_chosen) continue;
      std::erase_if(given, [](const std::string& folder) {
        return !is_absolute_path(folder) || folder.find("$<") != std::string::npos;
      });
      create_in_build_folder(given);
      add_unique(offer_.header_folders, given);
      add_unique(offer_.header_folders, own);
    }
  }

  // Through an imported target, CMake refuses a folder that is not there yet.
  void create_in_build_folder(const Strings& folders) const {
    for (const fs::path folder : folders) {
      if (stays_inside(folder.lexically_normal().lexically_relative(offer_.folder.parent_path())))
        create_folders(folder);
    }
  }

  [[nodiscard]] static bool reaches(const Strings& folders, const HeaderLayout& layout) {
    return std::ranges::all_of(layout.headers, [&](const std::string& header) {
      std::error_code ignored;
      return std::ranges::any_of(
          folders, [&](const std::string& folder) { return fs::exists(fs::path(folder) / header, ignored); });
    });
  }

  void offer_libraries() {
    std::vector<OfferedLibrary> libraries;
    for (const CMakeTarget* library : choice_.libraries()) {
      if (library->is_binary_library())
        libraries.push_back({qualified(offered_name(*library)), library_names(*library)});
    }
    offer_.libraries.insert(offer_.libraries.begin(), libraries.begin(), libraries.end());
  }

  // A search cannot find a program that is not built yet, so one that finds the machine's copy gets a warning.
  void note_programs() {
    if (!package_.is_subproject) return;
    Strings names;
    for (const CMakeTarget& target : targets_) {
      if (target.type != CMakeTarget::Type::program) continue;
      const auto foreseen = std::ranges::find(package_.project.targets, target.name, &CMakeTarget::name);
      const bool is_renamed = foreseen != package_.project.targets.end() && is_word(foreseen->output_name, "_.+-");
      names.push_back(is_renamed ? foreseen->output_name : target.name);
    }
    script_.command_if_any(
        "_stax_note_programs",
        {offer_.name, "That one is not built yet. Run its target, or give the package `build: cached`."}, names);
  }

  OwnFiles package_;
  PackageOffer& offer_;
  std::vector<CMakeTarget> targets_;
  TargetChoice choice_;
  std::vector<const CMakeTarget*> defaults_;
  bool may_change_;
  CMakeScript script_;
  GeneratedFiles files_;
};

OwnFiles read_description(const fs::path& file) try {
  const Json object = Json::from_cbor(read_file(file).value_or(""));
  OwnFiles package = object;
  package.project = parse_cmake_project(object.at("project"));
  for (const FindModule& module : find_modules()) {
    if (std::ranges::count(package.modules, module.name) > 0) package.offer.names.modules.push_back(&module);
  }
  return package;
} catch (const Json::exception&) {
  throw Error(ErrorKind::local_io, fmt::format("{} is not as stax wrote it", file.string()), "configure again");
}

}  // namespace

std::string describe_for_own_targets(const CMakePackage& package) {
  const PackagePlan& plan = *package.plan;
  const CMakeProject& project = package.contents.project;
  OwnFiles own{.offer = offer_of(package),
               .declared_names = declared_names(plan),
               .is_subproject = package.contents.kind == PackageContents::Kind::cmake_project,
               .system = plan.cmake().system,
               .quiet = is_built_quietly(plan),
               .exports_itself = plan.cmake().install && !project.config_packages.empty(),
               .project_runs_it = package.project_runs_it,
               .has_linkage = plan.overlay.variant.linkage ||
                              (package.variant.linkage && !plan.cmake().options.contains("BUILD_SHARED_LIBS"))};
  if (!package.contents.configs.empty()) own.declared_names.push_back(package.contents.configs.front().package);
  for (const FindModule* module : package.contents.names.modules) own.modules.emplace_back(module->name);
  Json object = own;
  object["project"] = write_cmake_project(project);
  std::string bytes;
  Json::to_cbor(object, bytes);
  return bytes;
}

void offer_own_targets(const fs::path& loader, const fs::path& binary, const Environment& environment) {
  OwnFiles package = read_description(loader / kOwnTargetsDescription);
  package.offer.folder = binary;
  const std::string list = read_text(binary / "targets.txt");
  std::vector<CMakeTarget> targets = configured_targets(parse_target_list(list), package.project, package.offer.root);
  mark_unlinkable(targets, read_text(binary / "missing.txt"));
  if (!package.is_subproject) {
    keep_own_imports(targets, package.offer.names.all);
    for (CMakeTarget& target : targets) target.folder.clear();
  }
  const auto says = [&](std::string_view setting) {
    return list.find(fmt::format("\n{}=ON\n", setting)) != std::string::npos;
  };
  // A prebuilt static library may lack what it depends on, which its shared twin has linked.
  const Linkage preferred = !package.is_subproject || says("BUILD_SHARED_LIBS") ? Linkage::shared : Linkage::archive;
  remove_tree(binary / "lib");
  GeneratedFiles files =
      OwnTargetWriter(std::move(package), std::move(targets), preferred, says("ADDED_BY_PROJECT")).run();
  lead_out_of_sysroot(files, environment);
  for (const auto& [path, content] : files) update_file(path, content);
}

}  // namespace stax
