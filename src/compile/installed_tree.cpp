#include "compile/installed_tree.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/file_search.h"
#include "base/text.h"
#include "buildfiles/default_target.h"
#include "buildfiles/extras.h"
#include "buildfiles/variant.h"
#include "compile/collect.h"
#include "compile/machine_view.h"
#include "compile/module_usage.h"
#include "compile/portable_usage.h"

namespace stax {
namespace {

constexpr std::size_t kMagicSize = 16;

class TreeReader {
 public:
  explicit TreeReader(PackageBuild& build)
      : build_(build), result_(build.result), linkage_(preferred_linkage(build.plan, build.variant)) {}

  void run() {
    if (list_tree(build_.prefix()).empty()) collect_products();
    add_libraries();
    for (const std::string& name : list_folder(build_.prefix() / "bin")) {
      if (is_valid_name(name) && !is_library(name) && Inputs().is_program(build_.prefix() / "bin" / name))
        result_.programs.push_back({name_of_program(name), "bin/" + name});
    }
    std::vector<Component>& components = result_.components;
    Strings includes = find_include_folders(files(), build_.plan.platform);
    add_unique(includes, header_folders_of_modules(build_));
    if (includes.empty() && !components.empty()) includes = collect_likely_headers(build_, {});
    if (components.empty() && !includes.empty()) components.push_back({.name = build_.plan.published_name});
    choose_default();

    describe_modules(build_);
    const Strings described = read_module_usage(build_);
    for (Component& component : components) {
      add_values(component.compile, CompileItem::Kind::include_folder, includes);
      add_likely_links(component, std::ranges::count(described, component.name) > 0);
    }
    prefer_module_of_its_name();
    note_machine_libraries();
  }

 private:
  [[nodiscard]] PackageFiles files() const { return {build_.prefix(), {}}; }

  void collect_products() {
    for (const fs::path& tree : {build_.binary(), build_.source()}) {
      for (const std::string& file : list_tree(tree)) {
        const bool is_made = !fs::exists(build_.plan.root_within(build_.tree) / file) && !file.starts_with("meson-");
        if (!is_made || names_an_extra(file, build_.contents.names.all) || !fs::is_regular_file(tree / file)) continue;
        if (!name_of_library(file).empty()) {
          static_cast<void>(collect_binary(build_, tree / file, "lib"));
        } else if (Inputs().is_program(tree / file) &&
                   build_.format().recognises(read_part(tree / file, 0, kMagicSize))) {
          static_cast<void>(collect_binary(build_, tree / file, "bin"));
        }
      }
    }
  }

  void add_libraries() {
    for (const std::string& library : find_libraries(files(), build_.plan.platform)) {
      const fs::path file = build_.prefix() / library;
      const fs::path archive =
          file.parent_path() / build_.format().file_name(BinaryKind::archive, name_of_library(file));
      // Its programs may still load the file that a link leads to.
      const bool is_unused = fs::is_symlink(file) || !needs_run_path(file) || !fs::exists(build_.prefix() / "bin");
      if (linkage_ == Linkage::archive && is_shared_library(file) && fs::exists(archive) && is_unused)
        remove_tree(file);
    }
    for (const std::string& library : find_libraries(files(), build_.plan.platform)) {
      auto same = std::ranges::find_if(result_.components, [&](const Component& other) {
        return fs::equivalent(build_.prefix() / other.location, build_.prefix() / library);
      });
      if (same == result_.components.end())
        same = result_.components.insert(same, {.name = installed_name(library), .location = library});
      same->link_names.push_back(installed_name(library));
    }
    for (Component& component : result_.components) add_link_names(build_, component);
  }

  void choose_default() {
    using enum CMakeTarget::Type;
    std::vector<CMakeTarget> candidates;
    for (const Component& component : result_.components) {
      CMakeTarget& candidate =
          candidates.emplace_back(CMakeTarget{.name = component.name,
                                              .type = component.location.empty() ? interface_library : static_library,
                                              .installed = true});
      for (const std::string& name : component.link_names)
        candidate.aliases.push_back(to_lower(fmt::format("{0}::{0}", name)));
    }
    const std::string& name = build_.plan.published_name;
    const TargetChoice choice(candidates, name, library_names(to_lower(name)), build_.contents.names.all, linkage_);
    for (const CMakeTarget* target : choice.default_targets()) result_.default_components.push_back(target->name);
  }

  // Users of the package get what that module says. They may still call the other libraries.
  void prefer_module_of_its_name() {
    const std::string& name = build_.plan.published_name;
    const auto module = std::ranges::find_if(result_.modules, [&](const PkgConfigModule& one) {
      const Strings names = library_names(to_lower(name));
      return !names.empty() && std::ranges::count(library_names(to_lower(one.name)), names.front()) > 0;
    });
    if (module == result_.modules.end() || result_.default_components == module->components) return;
    auto whole = std::ranges::find(result_.components, name, &Component::name);
    if (whole != result_.components.end() && module->components.front() != name) return;
    if (whole == result_.components.end())
      whole = result_.components.insert(whole, {.name = name, .link = {{.value = module->components.front()}}});
    for (const std::string& other : std::exchange(result_.default_components, {name})) {
      if (other != name && other != module->components.front())
        whole->link.push_back({.value = other, .visibility = {.consumers = false}});
    }
  }

  // The headers of a library that no module describes may include those of its dependencies, and its users may call
  // its sister libraries. No trial link shows either.
  void add_likely_links(Component& component, bool is_described) const {
    for (const PrebuiltPackage* dependency : build_.dependencies) {
      const std::string& name = dependency->plan->name;
      const auto need = std::ranges::find(build_.needs, name, &Dependency::name);
      if (need == build_.needs.end() || need->tool || !dependency->is_linkable || dependency->plan->has_tool(name))
        continue;
      const bool is_declared = std::ranges::count(build_.plan.dependencies, name, &Dependency::name) > 0;
      if (is_declared) component.link.push_back(link_to(*dependency, "", {.visibility = need->visibility}));
    }
    if (is_described || !is_archive(component.location)) return;
    for (const Component& other : result_.components) {
      if (&other != &component && is_archive(other.location)) component.link.push_back({.value = other.name});
    }
  }

  // The trial link tells which of them it has come to use.
  void note_machine_libraries() {
    for (const BuildLookup& lookup : build_.contents.project.lookups) {
      if (lookup.kind == BuildLookup::Kind::pkg_config) {
        if (!build_.exposure.shows_module(lookup.name)) continue;
        if (auto line = link_line_of_machine_module(build_, lookup.name))
          build_.likely_links[lookup.name] = std::move(*line);
      } else if (build_.exposure.shows_library(lookup.name) && find_library(build_, lookup.name)) {
        build_.likely_links[lookup.name] = {{.kind = LinkItem::Kind::library, .value = lookup.name}};
      }
    }
  }

  PackageBuild& build_;
  BuildResult& result_;
  Linkage linkage_;
};

}  // namespace

void describe_installed_tree(PackageBuild& build) { TreeReader(build).run(); }

}  // namespace stax
