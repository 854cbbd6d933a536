#include "cmake/targets.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "cmake/properties.h"
#include "inspect/target_names.h"
#include "toolchain/binary_format.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

std::string cmake_name(const std::string& package, const std::string& target) { return package + "::" + target; }

const char* imported_type(const Component& component) {
  if (!component.objects.empty()) return "OBJECT";
  if (component.location.empty()) return "INTERFACE";
  if (!component.dll.empty() || needs_run_path(component.location)) return "SHARED";
  // An import library may stand for a DLL of the system.
  return is_shared_library(component.location) ? "UNKNOWN" : "STATIC";
}

// What users name is always an imported target, so that a library which links it can be exported, and an alias can be
// made of it.
class TargetWriter {
 public:
  TargetWriter(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files)
      : package_(package), script_(script), files_(files) {}

  void write(const Component& component) {
    const std::string name = target_name(package_, package_.plan->name, component.name);
    const Component& library = *library_behind(component);
    if (component.has_sources()) {
      write_compiled(name, component);
    } else if (component.name == package_.plan->name && package_.project_runs_it) {
      write_linkable_program(name, component);
    } else {
      write_imported(name, library);
    }
    if (!component.cxx_modules.empty()) write_modules(component);
    script_.command_if_any("set_property", {"TARGET", name, "PROPERTY", "_stax_upstream_name"},
                           upstream_names(package_.plan->name, package_.contents, component));
  }

  // A name without "::" might be one of the project's, so it waits for find_package().
  void write_aliases(const Component& component) {
    const std::string name = cmake_name(package_.plan->name, component.name);
    for (const std::string& alias : component.aliases) {
      if (!has_namespace(alias) || alias == name) continue;
      script_.code(fmt::format("if(NOT TARGET {})", in_quotes(alias)));
      if (const Component& library = *library_behind(component); can_have_two_targets(library)) {
        write_imported(alias, library);
      } else {
        write_forwarder(alias, {name});
      }
      script_.command("set_property", {"TARGET", alias, "PROPERTY", "_stax_is_upstream_name", "ON"});
      script_.code("endif()");
    }
  }

 private:
  // Link features, objects and $<TARGET_FILE> do not pass through a target that only links another. So each name of a
  // library is a whole target.
  [[nodiscard]] static bool can_have_two_targets(const Component& component) {
    return !component.location.empty() || !component.objects.empty();
  }

  [[nodiscard]] const Component* library_behind(const Component& component) const {
    const bool has_one_link = component.only_forwards() && component.link.size() == 1;
    const LinkItem* link = has_one_link ? &component.link.front() : nullptr;
    const Component* other =
        link != nullptr && link->package == package_.plan->name ? package_.contents.find(link->value) : nullptr;
    return other != nullptr && can_have_two_targets(*other) && component.lacking.empty() ? other : &component;
  }

  [[nodiscard]] PropertyWriter usage_of(const Component& component) const {
    PropertyWriter writer(package_, files_);
    if (package_.builds.size() <= 1) writer.add_usage(component, package_.root, "");
    for (const PrebuiltPackage* build : package_.builds.size() > 1 ? std::span(package_.builds) : PrebuiltPackages()) {
      if (const Component* same = build->contents.find(component.name))
        writer.add_usage(*same, build->root, build->configuration);
    }
    return writer;
  }

  void write_imported(const std::string& name, const Component& component) {
    script_.command("add_library", {name, imported_type(component), "IMPORTED", "GLOBAL"});
    const PropertyWriter usage = usage_of(component);
    PropertyWriter::Properties properties = usage.properties();
    if (component.only_forwards()) properties["_stax_stands_for"] = properties["INTERFACE_LINK_LIBRARIES"];
    set_properties(name, std::move(properties));
    if (const Strings links = usage.ungrouped_links(); !links.empty()) {
      script_.code("if(NOT CMAKE_LINK_GROUP_USING_RESCAN_SUPPORTED)");
      script_.command("set_property", {"TARGET", name, "PROPERTY", "INTERFACE_LINK_LIBRARIES"}, links);
      script_.code("endif()");
    }
    Strings files = values_of(component.link, LinkItem::Kind::file);
    std::erase_if(files, [](const fs::path& file) { return file.is_absolute(); });
    if (is_shared_library(component.location) || std::ranges::any_of(files, is_shared_library))
      script_.command("_stax_keep_shared_libraries_together", {name, "ALWAYS"});
    if (!component.lacking.empty()) script_.command("_stax_mark_lacking", {name, component.lacking});
  }

  // CMake gives the modules of an imported target only to the targets that link it directly. So the project compiles
  // their interfaces in a library of its own, from which the linker needs nothing.
  void write_modules(const Component& component) {
    const std::string library = compiled_name(package_.plan->name, component.name);
    Strings files;
    for (const std::string& file : component.cxx_modules) files.push_back(list_item(package_.root / file));
    script_.command("add_library", {library, "STATIC", "EXCLUDE_FROM_ALL"});
    script_.command("target_sources",
                    {library, "PUBLIC", "FILE_SET", "CXX_MODULES", "BASE_DIRS", list_item(package_.root), "FILES"},
                    files);
    script_.command("_stax_build_quietly", {library});
    PropertyWriter writer(package_, files_);
    writer.add_module_build(component, package_.root);
    for (const auto& [property, values] : writer.properties())
      script_.command("set_property", {"TARGET", library, "PROPERTY", property, join(values, ";")});
  }

  void write_compiled(const std::string& name, const Component& component) {
    const std::string library = compiled_name(package_.plan->name, component.name);
    Strings sources;
    for (const std::string& source : component.sources) sources.push_back(list_item(package_.root / source));
    script_.command("add_library",
                    {library, package_.variant.linkage == Linkage::shared ? "SHARED" : "STATIC", "EXCLUDE_FROM_ALL"},
                    sources);
    script_.command("set_target_properties", {library, "PROPERTIES", "POSITION_INDEPENDENT_CODE", "ON", "UNITY_BUILD",
                                              "OFF", "WINDOWS_EXPORT_ALL_SYMBOLS", "ON"});
    if (is_built_quietly(*package_.plan)) script_.command("_stax_build_quietly", {library});
    PropertyWriter writer = usage_of(component);
    writer.add_own_build(component);
    // It has started with the properties of its folder.
    for (const auto& [property, values] : writer.properties())
      script_.command("set_property", {"TARGET", library, "APPEND", "PROPERTY", property, join(values, ";")});
    write_forwarder(name, {library});
    if (!component.lacking.empty()) script_.command("_stax_mark_lacking", {library, component.lacking});
  }

  // The project runs the program of this name, and may link the package by it too.
  void write_linkable_program(const std::string& name, const Component& component) {
    const Program& program =
        *std::ranges::find(package_.to_run->contents.programs, component.name + "-program", &Program::name);
    script_.command("add_executable", {name, "IMPORTED", "GLOBAL"});
    PropertyWriter::Properties properties = usage_of(component).properties();
    properties["ENABLE_EXPORTS"] = {"ON"};
    properties["IMPORTED_LOCATION"] = {list_item(package_.to_run->root / program.file)};
    set_properties(name, std::move(properties));
  }

  void write_forwarder(const std::string& name, const Strings& targets) {
    script_.command("add_library", {name, "INTERFACE", "IMPORTED", "GLOBAL"});
    set_properties(name, {{"INTERFACE_LINK_LIBRARIES", targets}, {"_stax_stands_for", targets}});
  }

  void set_properties(const std::string& name, PropertyWriter::Properties properties) {
    // Else CMake would make system headers of all that this target links, too.
    properties["SYSTEM"] = {"OFF"};
    properties["_stax_package"] = {package_.plan->name};
    Strings pairs;
    for (const auto& [property, values] : properties) append(pairs, {property, join(values, ";")});
    script_.command("set_target_properties", {name, "PROPERTIES"}, pairs);
  }

  const CMakePackage& package_;
  CMakeScript& script_;
  GeneratedFiles& files_;
};

}  // namespace

bool is_built_quietly(const PackagePlan& package) { return !package.is_local() || package.cmake().system; }

std::set<std::string> languages_of(const PackageContents& contents) {
  std::set<std::string> languages;
  for (const Component& component : contents.components) {
    for (const Language language : {Language::c, Language::cxx, Language::assembly}) {
      if (component.has_sources_in(language) || component.link_languages.contains(language) ||
          (language == Language::cxx && !component.cxx_modules.empty()))
        languages.emplace(cmake_name_of(language));
    }
  }
  return languages;
}

void write_targets(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files) {
  const std::string& name = package.plan->name;
  Strings exported;
  TargetWriter writer(package, script, files);
  for (const Component& component : package.contents.components) {
    writer.write(component);
    if (!component.exported) {
      script.command("_stax_forbid",
                     {cmake_name(name, component.name),
                      "that target is not exported: only the other targets of " + name + " may use it"});
    } else if (component.name != name) {  // which is looked for anyway
      exported.push_back(component.name);
    }
  }
  script.command_if_any("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_targets_" + name}, exported);
  for (const Component& component : package.contents.components) writer.write_aliases(component);
  if (const std::string& reason = package.contents.unbuilt; !reason.empty()) {
    // Its headers or its dependencies may be all that is wanted.
    const bool is_empty = package.contents.include_folders.empty() && package.plan->default_links.empty();
    script.command("_stax_mark_unbuilt",
                   {cmake_name(name, name), is_empty ? "SEND_ERROR" : "WARNING", printable(reason)});
  }
}

void write_configuration(const CMakePackage& package, CMakeScript& script) {
  const std::string& configuration = package.variant.configuration;
  if (configuration.empty()) return;
  script.command("_stax_use_configuration",
                 {package.plan->name, configuration, join(package.driver->configuration_flags(configuration), " ")});
}

}  // namespace stax
