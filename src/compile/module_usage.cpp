#include "compile/module_usage.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/text.h"
#include "compile/machine_view.h"
#include "compile/portable_usage.h"
#include "launcher/settings.h"
#include "toolchain/toolchain_files.h"
#include "usage/pkg_config_writer.h"

namespace stax {
namespace {

PkgConfigFile read_module(const PackageBuild& build, const std::string& file) {
  return PkgConfigFile(read_file(build.prefix() / file).value_or(""), (kInstallPrefix / fs::path(file)).parent_path());
}

std::vector<LinkItem> link_line_of(const PkgConfigFile& file) {
  return with_whole_archive_features(gnu_driver().parse_link_flags(file.words("Libs")));
}

const Component* component_linked_by(const BuildResult& result, const LinkItem& item) {
  const bool is_installed_file = item.kind == LinkItem::Kind::file && lies_in(item.value, kInstallPrefix);
  if (item.kind != LinkItem::Kind::library && !is_installed_file) return nullptr;
  // -l:libz.a names a file too.
  const std::string name =
      is_installed_file || item.value.starts_with(':') ? name_of_library(item.value.substr(1)) : item.value;
  const auto found =
      std::ranges::find_if(result.components, [&](const Component& component) { return has_library(component, name); });
  return found == result.components.end() ? nullptr : &*found;
}

std::optional<Strings> ask_pkg_config(const PackageBuild& build, Strings arguments, const std::string& module) {
  const Environment environment = without_launchers(build.environment);
  if (!find_program("pkg-config", environment)) return std::nullopt;
  arguments.insert(arguments.begin(), "pkg-config");
  append(arguments, {"--", module});
  const CommandResult answer = run_command({arguments}, environment);
  return answer.status == 0 ? std::optional(shell_words(answer.output)) : std::nullopt;
}

class ModuleReader {
 public:
  explicit ModuleReader(PackageBuild& build) : build_(build), result_(build.result) {
    for (const Component& component : result_.components) locations_[component.name] = component.location;
  }

  Strings run() && {
    // Of several modules for one library, the one that is named like it describes it.
    std::ranges::stable_partition(result_.modules, [](const PkgConfigModule& module) {
      return !module.components.empty() &&
             (module.name == module.components.front() || module.name == "lib" + module.components.front());
    });
    for (PkgConfigModule& module : result_.modules) module.components = {component_for(module)};
    for (const PkgConfigModule& module : result_.modules)
      read(module, *std::ranges::find(result_.components, module.components.front(), &Component::name));
    return std::move(described_);
  }

 private:
  // A module stands for its first library. If it has none to itself, it gets a component without a library.
  std::string component_for(const PkgConfigModule& module) {
    std::vector<Component>& components = result_.components;
    std::string name = module.components.empty() ? "" : module.components.front();
    if (components.size() == 1 && components.front().location.empty()) name = components.front().name;
    if (name.empty() || std::ranges::count(described_, name) > 0) {
      name = module.name;
      while (std::ranges::count(components, name, &Component::name) > 0) name += "-module";
      components.push_back({.name = name});
    }
    return described_.emplace_back(name);
  }

  void read(const PkgConfigModule& module, Component& component) {
    const PkgConfigFile file = read_module(build_, module.file);
    add_link_line(link_line_of(file), component);
    // The private ones tell the headers that their functions are in no DLL.
    add_compile_flags(is_dll(component) ? file.public_words("Cflags") : file.words("Cflags"), component);
    for (const std::string& name : file.required_modules()) add_required(name, module, component);
  }

  [[nodiscard]] bool is_dll(const Component& component) const {
    const auto found = locations_.find(component.name);
    return found != locations_.end() && !imported_dll(build_.prefix() / found->second).empty();
  }

  void add_compile_flags(const Strings& words, Component& component) const {
    for (CompileItem& item : gnu_driver().parse_compile_flags(words))
      add_compile_item(build_, std::move(item), component);
  }

  void add_link_line(const std::vector<LinkItem>& line, Component& component) const {
    bool is_in_group = false;
    for (LinkItem item : line) {
      if (item.kind == LinkItem::Kind::group_begin || item.kind == LinkItem::Kind::group_end) {
        is_in_group = item.kind == LinkItem::Kind::group_begin;
        item = {.kind = item.kind, .feature = std::string(kRescan)};
      }
      if (const Component* own = component_linked_by(result_, item)) {
        add_own_library(own->name, std::move(item), is_in_group, component);
      } else if (item.kind != LinkItem::Kind::folder ||
                 fs::path(item.value).lexically_normal() != kInstallPrefix / fs::path("lib")) {
        add_link_item(build_, std::move(item), component.link);
      }
    }
  }

  // A component's own library comes before all else on its line. If the module puts it elsewhere, or links it whole,
  // the component is left with the line alone.
  void add_own_library(const std::string& name, LinkItem item, bool is_in_group, Component& component) const {
    const auto is_anywhere = [](const LinkItem& other) {
      using enum LinkItem::Kind;
      return other.kind == option || other.kind == folder || other.kind == run_path;
    };
    const bool is_itself = name == component.name;
    if (is_itself && item.feature.empty() && std::ranges::all_of(component.link, is_anywhere)) return;
    const bool is_file = is_itself || is_in_group || !item.feature.empty();
    if (is_itself) component.location.clear();
    item.kind = is_file ? LinkItem::Kind::file : LinkItem::Kind::component;
    item.value = is_file ? locations_.at(name) : name;
    component.link.push_back(std::move(item));
  }

  void add_required(const std::string& name, const PkgConfigModule& user, Component& component) {
    if (const auto own = std::ranges::find(result_.modules, name, &PkgConfigModule::name);
        own != result_.modules.end()) {
      if (own->components.front() != component.name) component.link.push_back({.value = own->components.front()});
      return;
    }
    for (const PrebuiltPackage* dependency : build_.dependencies) {
      if (!dependency->is_linkable || !pkg_config_files(*dependency, build_.dependencies).contains(name + ".pc"))
        continue;
      const auto module = std::ranges::find(dependency->contents.modules, name, &PkgConfigModule::name);
      const bool names_some = module != dependency->contents.modules.end() && !module->components.empty();
      for (const std::string& other : names_some ? module->components : Strings{""})
        component.link.push_back(link_to(*dependency, other));
      return;
    }
    const auto line = link_line_of_machine_module(build_, name);
    if (!line) {
      return build_.warn(
          Check::not_carried_over,
          fmt::format("its {}.pc requires {}, which neither a package nor this machine has", user.name, name));
    }
    for (const LinkItem& item : *line) add_link_item(build_, item, component.link);
    add_compile_flags(ask_pkg_config(build_, {"--cflags"}, name).value_or(Strings{}), component);
  }

  PackageBuild& build_;
  BuildResult& result_;
  std::map<std::string, std::string> locations_;  // by component
  Strings described_;
};

}  // namespace

void describe_modules(PackageBuild& build) {
  BuildResult& result = build.result;
  for (const std::string& file : find_pkg_config_files({build.prefix(), {}}, build.plan.platform)) {
    const PkgConfigFile text = read_module(build, file);
    PkgConfigModule module{.name = fs::path(file).stem(), .version = join(text.words("Version"), " "), .file = file};
    for (const LinkItem& item : link_line_of(text)) {
      if (const Component* component = component_linked_by(result, item))
        add_unique(module.components, {component->name});
    }
    if (result.version.empty() && is_word(module.version, "._+-")) result.version = module.version;
    if (is_word(module.name, "_.+-")) result.modules.push_back(std::move(module));
  }
}

Strings header_folders_of_modules(const PackageBuild& build) {
  Component all;
  for (const std::string& file : find_pkg_config_files({build.prefix(), {}}, build.plan.platform)) {
    for (const CompileItem& item : gnu_driver().parse_compile_flags(read_module(build, file).words("Cflags"))) {
      if (item.kind == CompileItem::Kind::include_folder && lies_in(item.value, kInstallPrefix))
        add_compile_item(build, item, all);
    }
  }
  return all.includes();
}

Strings read_module_usage(PackageBuild& build) { return ModuleReader(build).run(); }

std::optional<std::vector<LinkItem>> link_line_of_machine_module(PackageBuild& build, const std::string& module) {
  build.observer.note_module(module);
  show_module(build, module);
  const auto words = ask_pkg_config(build, {"--libs"}, module);
  if (!words) return std::nullopt;
  std::vector<LinkItem> line = gnu_driver().parse_link_flags(*words);
  // Only an archive needs its private libraries, which the machine may lack otherwise.
  const auto links_an_archive = [&](const LinkItem& item) {
    if (item.kind == LinkItem::Kind::file) return is_archive(item.value);
    return item.kind == LinkItem::Kind::library && !is_toolchain_library(item.value) &&
           is_archive(find_library(build, item.value, values_of(line, LinkItem::Kind::folder)).value_or(""));
  };
  if (std::ranges::any_of(line, links_an_archive))
    line = gnu_driver().parse_link_flags(ask_pkg_config(build, {"--static", "--libs"}, module).value_or(*words));
  return with_whole_archive_features(line);
}

}  // namespace stax
