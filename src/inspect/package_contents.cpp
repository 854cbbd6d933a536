#include "inspect/package_contents.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "buildfiles/cmake_project_cache.h"
#include "buildfiles/lookups.h"
#include "buildfiles/make_projects.h"
#include "buildfiles/meson_project.h"
#include "inspect/build_files.h"
#include "inspect/build_system.h"
#include "inspect/observed_lookups.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

CMakeQuery query_for(const PackagePlan& package, const std::string& folder) {
  return {folder, declared_names(package), package.cmake().options, package.platform};
}

class Inspector {
 public:
  Inspector(const PackagePlan& package, const PackageFiles& files, const Store& store)
      : package_(package), files_(files), store_(store) {}

  [[nodiscard]] PackageContents run(BuildTool tool) const {
    const std::optional<Error> missing_tool = find_missing_tool();
    if (missing_tool && tool == BuildTool::cmake) throw Error(*missing_tool);
    PackageContents contents = tool == BuildTool::bazel ? inspect_for_bazel(missing_tool.has_value())
                                                        : inspect(tool, missing_tool.has_value());
    const bool may_build_it = tool == BuildTool::own ? contents.has_sources() : contents.is_project();
    if (missing_tool && !may_build_it) throw Error(*missing_tool);
    return contents;
  }

  [[nodiscard]] PackageContents as_installed() const {
    std::vector<Component> components = conventional_components(package_, files_);
    Component& all = components.front();
    if (all.compile.empty() && find_libraries(files_, package_.platform).empty())
      add_values(all.compile, CompileItem::Kind::include_folder, find_loose_headers(files_));
    return with_default(std::move(components), {package_.published_name});
  }

 private:
  using Kind = PackageContents::Kind;

  [[nodiscard]] std::optional<Error> find_missing_tool() const {
    if (!package_.description().tools) return std::nullopt;
    for (const auto& [name, path] : *package_.description().tools) {
      if (!files_.has_tool(path) && !(package_.platform.os == "windows" && files_.has_file(path + ".exe")))
        return missing(path, "tool " + name);
    }
    return std::nullopt;
  }

  [[nodiscard]] PackageContents inspect(BuildTool tool, bool has_tools_to_build) const {
    const bool described = package_.description().targets.has_value();
    const bool is_told_how = tool == BuildTool::own && names_its_build_system();
    if (!is_told_how && (!described || package_.cmake().native)) {
      auto configs = find_cmake_configs(files_, package_.platform);
      if (!configs.empty()) return with_installed_files({.kind = Kind::cmake_config, .configs = std::move(configs)});
    }
    if (!is_told_how && !described && !has_tools_to_build && is_a_tool() && !files_.has_file("CMakeLists.txt"))
      return {};
    if (const auto system = build_system(tool)) return project(*system, tool);
    return described ? as_described() : by_convention();
  }

  // Bazel differs in what it takes in place of the package's own build: a description, BUILD files or prebuilt files.
  [[nodiscard]] PackageContents inspect_for_bazel(bool has_tools_to_build) const {
    if (package_.bazel().from_cmake) {
      if (inspect(BuildTool::own, true).kind == Kind::cmake_project) return {.kind = Kind::cmake_project};
      throw missing("CMakeLists.txt", "`bazel: {from: cmake}`");
    }
    if (package_.description().targets) return as_described();
    if (files_.has_file("BUILD") || files_.has_file("BUILD.bazel")) return {.kind = Kind::bazel_build};
    if (!has_tools_to_build && is_a_tool()) return {};
    if (!names_its_build_system() &&
        (!find_libraries(files_, package_.platform).empty() || !find_cmake_configs(files_, package_.platform).empty()))
      return as_installed();
    const auto system = build_system(BuildTool::bazel);
    return system ? project(*system, BuildTool::bazel) : by_convention();
  }

  [[nodiscard]] bool names_its_build_system() const {
    return package_.description().meson || package_.description().autotools || package_.description().make;
  }

  [[nodiscard]] std::optional<BuildSystem> build_system(BuildTool tool) const {
    return choose_build_system(package_, files_, tool,
                               [this](const std::string& folder) { return read_cmake(folder); });
  }

  [[nodiscard]] PackageContents project(const BuildSystem& system, BuildTool tool) const {
    if (system.kind == Kind::meson_project) return meson_project();
    if (system.kind == Kind::autotools_project) return autotools_project();
    if (system.kind == Kind::make_project) return make_project();
    if (tool == BuildTool::bazel) return {.kind = Kind::cmake_project};
    return {.kind = Kind::cmake_project, .project = read_cmake(system.folder)};
  }

  [[nodiscard]] PackageContents as_described() const {
    return with_default(described_components(package_, files_), package_.default_targets());
  }

  [[nodiscard]] bool is_a_tool() const {
    return package_.has_tool(package_.published_name) || package_.has_tool(package_.name);
  }

  [[nodiscard]] PackageContents meson_project() const {
    if (!files_.has_file("meson.build")) throw missing("meson.build", "the key `meson`");
    return {.kind = Kind::meson_project,
            .project = read_meson_project(files_, declared_names(package_),
                                          package_.description().meson.value_or(MesonSettings{}).options)};
  }

  [[nodiscard]] PackageContents autotools_project() const {
    if (!is_autotools_project(package_, files_))
      throw missing(configure_script(package_, files_), "the key `autotools`");
    return {.kind = Kind::autotools_project, .project = read_autotools_project(files_, declared_names(package_))};
  }

  [[nodiscard]] PackageContents make_project() const {
    if (top_makefile(files_).empty()) throw missing("Makefile", "the key `make`");
    return {.kind = Kind::make_project, .project = read_make_project(files_)};
  }

  [[nodiscard]] CMakeProject read_cmake(const std::string& folder) const {
    return cached_cmake_project(files_, query_for(package_, folder), store_);
  }

  [[nodiscard]] PackageContents by_convention() const {
    std::vector<Component> components = conventional_components(package_, files_);
    Component& found = components.front();
    std::string unbuilt;
    if (find_libraries(files_, package_.platform).empty()) {
      std::string sources = find_sources(files_);
      const Strings loose = sources.empty() && found.compile.empty() ? find_loose_headers(files_) : Strings{};
      add_values(found.compile, CompileItem::Kind::include_folder, loose);
      if (sources.empty() && loose.empty()) sources = find_deep_sources(files_);
      if (!sources.empty()) unbuilt = why_unbuilt(package_, files_, sources);
    }
    PackageContents contents = with_default(std::move(components), {package_.published_name});
    contents.unbuilt = std::move(unbuilt);
    return with_installed_files(std::move(contents));
  }

  [[nodiscard]] PackageContents with_installed_files(PackageContents contents) const {
    contents.include_folders = find_include_folders(files_, package_.platform);
    contents.libraries = find_libraries(files_, package_.platform);
    contents.pkg_config_files = find_pkg_config_files(files_, package_.platform);
    return contents;
  }

  [[nodiscard]] Error missing(const std::string& path, const std::string& user) const {
    return missing_file(package_, files_, path, user);
  }

  [[nodiscard]] PackageContents with_default(std::vector<Component> components, const Strings& defaults) const {
    add_default_component(package_, defaults, components);
    return {.components = std::move(components)};
  }

  const PackagePlan& package_;
  const PackageFiles& files_;
  const Store& store_;
};

}  // namespace

std::string compiled_name(const std::string& package, const std::string& target) {
  return fmt::format("stax.{}.{}", package, target);
}

const Component* PackageContents::find(std::string_view name) const {
  const auto found = std::ranges::find(components, name, &Component::name);
  return found == components.end() ? nullptr : &*found;
}

Strings PackageContents::header_folders() const {
  Strings folders = include_folders;
  for (const Component& component : components) {
    if (component.exported) add_unique(folders, component.includes());
  }
  std::erase_if(folders, [](const fs::path& folder) { return folder.is_absolute(); });
  return folders;
}

bool PackageContents::is_project() const {
  return kind == Kind::cmake_project || kind == Kind::meson_project || kind == Kind::autotools_project ||
         kind == Kind::make_project;
}

bool PackageContents::has_sources() const {
  return is_project() || std::ranges::any_of(components, &Component::has_sources);
}

std::map<std::string, std::string> options_of(const PackagePlan& package, const PackageContents& contents) {
  if (contents.kind == PackageContents::Kind::cmake_project) return cmake_options(package, contents.project);
  auto options = package.description().meson.value_or(MesonSettings{}).options;
  for (const CMakeOption& option : contents.project.options) options.emplace(option.name, option.extra_off);
  return options;
}

PackageContents inspect_files(const PackagePlan& package, const PackageFiles& files, BuildTool tool,
                              const Store& store) {
  if (const ProvidedLibrary* library = package.provided()) {
    PackageContents contents{
        .components = {provided_component(package, *library)}, .names = guess_names(package), .is_provided = true};
    add_unique(contents.names.pkg_config_modules, library->modules);
    if (!library->cmake_package.empty()) add_unique(contents.names.all, {library->cmake_package});
    return contents;
  }
  PackageContents contents = Inspector(package, files, store).run(tool);
  if (tool == BuildTool::bazel) return contents;
  for (BuildLookup& lookup : contents.is_project() ? observed_lookups(package, store) : std::vector<BuildLookup>())
    add_lookup(std::move(lookup), contents.project.lookups);
  conclude_names(package, files, contents);
  add_module_aliases(package.name, contents);
  return contents;
}

std::vector<BuildLookup> lookups_with_options(const PackagePlan& package, const PackageFiles& files,
                                              const PackageContents& contents) {
  if (contents.kind != PackageContents::Kind::cmake_project) return contents.project.lookups;
  return lookups_by_option(files, query_for(package, contents.project.folder), contents.project);
}

PackageContents inspect_as_installed(const PackagePlan& package, const PackageFiles& files, const Store& store) {
  return Inspector(package, files, store).as_installed();
}

}  // namespace stax
