#include "compile/installed_tree.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/stream.h"
#include "base/text.h"
#include "compile/collect.h"
#include "compile/exposure.h"
#include "compile/machine_use.h"
#include "buildfiles/default_target.h"
#include "buildfiles/extras.h"
#include "usage/pkg_config.h"

namespace stax {
namespace {

constexpr Visibility kLinkOnly{.consumers = false};

PackageFiles entry_files(const PackageBuild& build) { return {build.prefix(), {}}; }

PkgConfigFile read_module(const PackageBuild& build, const std::string& file) {
  return PkgConfigFile(entry_files(build).read(file), (kInstallPrefix / fs::path(file)).parent_path());
}

// Empty unless it is a folder of the entry.
std::string folder_in_flag(const PackageBuild& build, const std::string& flag) {
  const fs::path folder = fs::path(flag.substr(2)).lexically_normal();
  if (!flag.starts_with("-I") || !lies_in(folder, kInstallPrefix)) return {};
  const std::string relative = (folder / "").parent_path().lexically_relative(kInstallPrefix);
  return fs::is_directory(build.prefix() / relative) ? relative : "";
}

Target* target_linked_as(BuildResult& result, const std::string& flag) {
  const auto found = std::ranges::find_if(result.targets, [&](const Target& target) {
    return flag.starts_with("-l") && std::ranges::count(target.link_names, flag.substr(2)) > 0;
  });
  return found == result.targets.end() ? nullptr : &*found;
}

bool wants_shared_libraries(const PackagePlan& plan) {
  const Strings options = plan.description().autotools.value_or(AutotoolsSettings{}).options;
  return std::ranges::count(options, "--enable-shared") > 0 || std::ranges::count(options, "shared") > 0 ||
         plan.description().meson.value_or(MesonSettings{}).options.contains("default_library");
}

class TreeReader {
 public:
  explicit TreeReader(PackageBuild& build) : build_(build), result_(build.result), names_(build.contents.names.all) {}

  void run() {
    if (list_tree(build_.prefix()).empty()) collect_products();
    add_libraries();
    for (const std::string& name : list_folder(build_.prefix() / "bin")) {
      if (is_valid_name(name) && Inputs().is_program(build_.prefix() / "bin" / name))
        result_.programs.push_back({name, "bin/" + name});
    }
    Strings includes = find_include_folders(entry_files(build_), build_.plan.platform);
    add_unique(includes, header_folders_of_modules(build_));
    if (includes.empty() && !result_.targets.empty()) includes = collect_likely_headers(build_, {});
    if (result_.targets.empty() && !includes.empty()) result_.targets.push_back({.name = build_.plan.published_name});
    for (Target& target : result_.targets) target.includes = includes;

    describe_modules(build_);
    for (const PkgConfigModule& module : result_.modules) read_usage(module);
    link_undescribed_targets();
    choose_default();
  }

 private:
  void collect_products() {
    for (const fs::path& tree : {build_.binary(), build_.source()}) {
      for (const std::string& file : list_tree(tree)) {
        const std::string name = fs::path(file).filename();
        const bool is_made = !fs::exists(build_.plan.root_within(build_.tree) / file) && !file.starts_with("meson-");
        if (!is_made || names_an_extra(file, names_) || !fs::is_regular_file(tree / file)) continue;
        if (name.starts_with("lib") && (name.ends_with(".a") || is_shared_library(name))) {
          static_cast<void>(collect_binary(build_, tree / file, "lib"));
        } else if (Inputs().is_program(tree / file) && FileStream(tree / file).next().starts_with("\177ELF")) {
          static_cast<void>(collect_binary(build_, tree / file, "bin"));
        }
      }
    }
  }

  void add_libraries() {
    // Its programs may still load the file that the link leads to.
    for (const InstalledLibrary& library : find_libraries(entry_files(build_), build_.plan.platform)) {
      const fs::path file = build_.prefix() / library.file;
      const bool has_static_twin =
          is_shared_library(library.file) && fs::exists(fs::path(file).replace_extension(".a"));
      if (has_static_twin && !wants_shared_libraries(build_.plan) &&
          (fs::is_symlink(file) || !fs::exists(build_.prefix() / "bin")))
        remove_tree(file);
    }
    for (const InstalledLibrary& library : find_libraries(entry_files(build_), build_.plan.platform)) {
      const auto same = std::ranges::find_if(result_.targets, [&](const Target& other) {
        return fs::equivalent(build_.prefix() / other.library, build_.prefix() / library.file);
      });
      Target& target = same != result_.targets.end()
                           ? *same
                           : result_.targets.emplace_back(Target{.name = library.name, .library = library.file});
      target.link_names.push_back(library.name);
    }
    for (Target& target : result_.targets) finish_library(build_, target);
  }

  static void add_link(Target& target, const std::string& other) {
    const Link link{.target = other};
    if (other != target.name && std::ranges::count(target.links, link) == 0) target.links.push_back(link);
  }

  void add_required(const std::string& name, Target& target) {
    if (const auto own = std::ranges::find(result_.modules, name, &PkgConfigModule::name);
        own != result_.modules.end()) {
      for (const std::string& other : own->targets) add_link(target, other);
      return;
    }
    for (const PrebuiltPackage* dependency : build_.dependencies) {
      if (!dependency->is_linkable || !pkg_config_files(*dependency, build_.dependencies).contains(name + ".pc"))
        continue;
      const auto module = std::ranges::find(dependency->contents.modules, name, &PkgConfigModule::name);
      const bool has_targets = module != dependency->contents.modules.end() && !module->targets.empty();
      for (const std::string& other : has_targets ? module->targets : Strings{""})
        target.links.push_back(link_to(*dependency, other, {}));
      return;
    }
    const CommandResult flags = run_command({{"pkg-config", "--libs", "--", name}}, build_.environment);
    for (const std::string& flag : shell_words(flags.output)) add_foreign_library(build_, flag, {}, target);
  }

  // A module's first library uses all else that the module names.
  void read_usage(const PkgConfigModule& module) {
    const bool is_header_only = result_.targets.size() == 1 && result_.targets.front().library.empty();
    if (module.targets.empty() && !is_header_only) return;
    Target& target = is_header_only ? result_.targets.front()
                                    : *std::ranges::find(result_.targets, module.targets.front(), &Target::name);
    if (std::ranges::count(described_, target.name) > 0) return;
    described_.push_back(target.name);
    const PkgConfigFile file = read_module(build_, module.file);
    for (const std::string& flag : file.words("Cflags")) {
      if (flag.starts_with("-D")) target.defines.push_back(flag.substr(2));
      if (flag == "-pthread") target.c_options = target.cxx_options = {flag};
    }
    for (const std::string& flag : file.words("Libs")) {
      if (const Target* own = target_linked_as(result_, flag)) {
        add_link(target, own->name);
      } else {
        add_foreign_library(build_, flag, {}, target);
      }
    }
    for (const std::string& name : file.required_modules()) add_required(name, target);
  }

  void link_dependencies(Target& target, bool also_guessed) const {
    for (const PrebuiltPackage* dependency : build_.dependencies) {
      const auto need = std::ranges::find(build_.needs, dependency->plan->name, &Dependency::name);
      if (need == build_.needs.end() || need->tool || !dependency->is_linkable ||
          dependency->plan->has_tool(need->name))
        continue;
      const bool is_declared = std::ranges::count(build_.plan.dependencies, need->name, &Dependency::name) > 0;
      if (is_declared || also_guessed)
        target.links.push_back(link_to(*dependency, "", is_declared ? need->visibility : kLinkOnly));
    }
  }

  // Nothing tells what such a library uses, so it gets all that it might.
  void link_undescribed_targets() {
    for (Target& target : result_.targets) {
      const bool is_described = std::ranges::count(described_, target.name) > 0;
      link_dependencies(target, !is_described);
      if (is_described || target.library.empty()) continue;
      for (const Target& other : result_.targets) {
        if (other.library.ends_with(".a") && target.library.ends_with(".a")) add_link(target, other.name);
      }
      if (build_.plan.platform.os == "linux") append(target.linker_flags, {"-lm", "-pthread"});
      if (build_.exposure != Exposure::nothing) link_machine_libraries(target);
    }
  }

  void link_machine_libraries(Target& target) {
    for (const BuildLookup& lookup : build_.contents.project.lookups) {
      if (lookup.kind == BuildLookup::Kind::pkg_config && find_program("pkg-config", build_.environment))
        add_required(lookup.name, target);
      if (lookup.kind == BuildLookup::Kind::library && !target_linked_as(result_, "-l" + lookup.name) &&
          find_library_in(library_folders(build_), lookup.name))
        add_foreign_library(build_, lookup.name, kLinkOnly, target);
    }
  }

  void choose_default() {
    const Strings wanted = library_names({.name = to_lower(build_.plan.published_name)});
    for (const Target& target : result_.targets) {
      if (std::ranges::find_first_of(target.link_names, wanted, {}, to_lower) != target.link_names.end()) {
        result_.default_targets = {target.name};
        return;
      }
      result_.default_targets.push_back(target.name);
    }
  }

  PackageBuild& build_;
  BuildResult& result_;
  const Strings& names_;
  Strings described_;  // the targets that a module tells of
};

}  // namespace

void describe_installed_tree(PackageBuild& build) { TreeReader(build).run(); }

void describe_modules(PackageBuild& build) {
  BuildResult& result = build.result;
  for (const std::string& file : find_pkg_config_files(entry_files(build), build.plan.platform)) {
    const PkgConfigFile text = read_module(build, file);
    PkgConfigModule module{.name = fs::path(file).stem(), .version = join(text.words("Version"), " "), .file = file};
    for (const std::string& flag : text.words("Libs")) {
      if (const Target* target = target_linked_as(result, flag)) add_unique(module.targets, {target->name});
    }
    if (result.version.empty() && is_word(module.version, "._+-")) result.version = module.version;
    if (is_word(module.name, "_.+-")) result.modules.push_back(std::move(module));
  }
}

Strings header_folders_of_modules(const PackageBuild& build) {
  Strings folders;
  for (const std::string& file : find_pkg_config_files(entry_files(build), build.plan.platform)) {
    for (const std::string& flag : read_module(build, file).words("Cflags")) {
      if (const std::string folder = flag.size() > 2 ? folder_in_flag(build, flag) : ""; !folder.empty())
        add_unique(folders, {folder});
    }
  }
  return folders;
}

}  // namespace stax
