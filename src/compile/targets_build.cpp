#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "compile/build_systems.h"
#include "compile/cmake_run.h"
#include "compile/collect.h"
#include "compile/portable_usage.h"

namespace stax {
namespace {

constexpr const char* kLibraryFolder = "stax-lib";

LinkItem link_in_result(const PackageBuild& build, LinkItem link) {
  if (link.package == build.plan.name) {
    link.package.clear();
    return link;
  }
  const auto dependency = std::ranges::find(build.dependencies, link.package,
                                            [](const PrebuiltPackage* other) { return other->plan->name; });
  if (dependency == build.dependencies.end()) {
    throw Error(ErrorKind::unusable,
                fmt::format("{} links {}, which is not among its dependencies", build.plan.name, link.package),
                "name it in `needs`");
  }
  return link_to(**dependency, link.value, link);
}

// Moves the library that was made of its sources into the result.
void take_library(PackageBuild& build, Component& component) {
  const BinaryKind kind = build.variant.linkage == Linkage::shared ? BinaryKind::shared_library : BinaryKind::archive;
  const std::string made = build.format().file_name(kind, compiled_name(build.plan.name, component.name));
  // The loader asks for a shared library by the name that it was linked under.
  component.location =
      fs::path(kLibraryFolder) / (kind == BinaryKind::archive ? build.format().file_name(kind, component.name) : made);
  fs::rename(build.binary() / "lib" / made, build.prefix() / component.location);
  if (const std::string dll = imported_dll(build.prefix() / component.location); !dll.empty())
    fs::rename(build.binary() / "lib" / dll, build.prefix() / kLibraryFolder / dll);
  if (kind == BinaryKind::archive && component.has_sources_in(Language::cxx))
    component.link_languages = {Language::cxx};
  add_link_names(build, component);
}

}  // namespace

// CMake compiles them just as it would in the consumer's build. The result has all the package's files, and the
// libraries.
void build_targets(PackageBuild& build) {
  const fs::path project = build.folder() / "project";
  update_file(project / "CMakeLists.txt", "cmake_minimum_required(VERSION 3.25)\nproject(package NONE)\n");
  const PrebuiltPackage own{.plan = &build.plan,
                            .root = build.source(),
                            .sources = build.source(),
                            .contents = build.contents,
                            .key = build.key,
                            .variant = build.variant};
  configure_with_cmake(build, project,
                       {{"CMAKE_ARCHIVE_OUTPUT_DIRECTORY", build.binary() / "lib"},
                        {"CMAKE_LIBRARY_OUTPUT_DIRECTORY", build.binary() / "lib"},
                        {"CMAKE_RUNTIME_OUTPUT_DIRECTORY", build.binary() / "lib"}},
                       &own);
  Strings libraries;
  for (const Component& component : build.contents.components) {
    if (component.has_sources()) libraries.push_back(compiled_name(build.plan.name, component.name));
  }
  compile_with_cmake(build, libraries);

  copy_tree(build.source(), build.prefix());
  remove_tree(build.prefix() / kLibraryFolder);
  create_folders(build.prefix() / kLibraryFolder);
  for (Component component : build.contents.components) {
    if (!build.plan.description().targets->contains(component.name)) continue;
    if (component.has_sources()) take_library(build, component);
    component.sources.clear();
    component.private_compile.clear();
    // Its other aliases follow from the project's name for the package.
    component.aliases = build.plan.description().targets->at(component.name).aliases;
    for (const LinkItem& item : std::exchange(component.link, {})) {
      if (item.kind == LinkItem::Kind::component) {
        component.link.push_back(link_in_result(build, item));
      } else {
        add_link_item(build, item, component.link);
      }
    }
    if (component.exported) build.result.default_components.push_back(component.name);
    build.result.components.push_back(std::move(component));
  }
  build.tells_languages = true;
}

}  // namespace stax
