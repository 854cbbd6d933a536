#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "compile/build_systems.h"
#include "compile/cmake_run.h"
#include "compile/collect.h"
#include "compile/machine_use.h"
#include "buildfiles/default_target.h"

namespace stax {
namespace {

constexpr const char* kLibraryFolder = "stax-lib";

Link link_in_entry(const PackageBuild& build, const Link& link) {
  if (link.package == build.plan.name) return {.target = link.target, .visibility = link.visibility};
  const auto dependency = std::ranges::find(build.dependencies, link.package,
                                            [](const PrebuiltPackage* other) { return other->plan->name; });
  if (dependency == build.dependencies.end()) {
    throw Error(ErrorKind::unusable,
                fmt::format("{} links {}, which is not among its dependencies", build.plan.name, link.package),
                "name it in `needs`");
  }
  return link_to(**dependency, link.target, link.visibility);
}

}  // namespace

// CMake compiles them just as it would in the consumer's build. The entry has all the package's files, and the
// libraries.
void build_targets(PackageBuild& build) {
  const fs::path project = build.folder() / "project";
  update_file(project / "CMakeLists.txt", "cmake_minimum_required(VERSION 3.25)\nproject(package NONE)\n");
  const PrebuiltPackage own{.plan = &build.plan,
                            .root = build.source(),
                            .sources = build.source(),
                            .contents = build.contents,
                            .key = build.key};
  configure_with_cmake(build, project, {{"CMAKE_ARCHIVE_OUTPUT_DIRECTORY", build.binary() / "lib"}}, &own);
  Strings libraries;
  for (const Target& target : build.contents.targets) {
    if (target.has_sources()) libraries.push_back(compiled_name(build.plan.name, target.name));
  }
  compile_with_cmake(build, libraries);

  copy_tree(build.source(), build.prefix());
  remove_tree(build.prefix() / kLibraryFolder);
  create_folders(build.prefix() / kLibraryFolder);
  for (Target target : build.contents.targets) {
    if (!build.plan.description().targets->contains(target.name)) continue;
    if (target.has_sources()) {
      target.library = fmt::format("{}/lib{}.a", kLibraryFolder, target.name);
      fs::rename(build.binary() / fmt::format("lib/lib{}.a", compiled_name(build.plan.name, target.name)),
                 build.prefix() / target.library);
      if (target.exported) target.link_names = library_names({.name = target.name});
      finish_library(build, target);
    }
    if (!target.standard.empty()) target.features = {(target.is_c() ? "c_std_" : "cxx_std_") + target.standard};
    target.standard.clear();
    for (Link& link : target.links) link = link_in_entry(build, link);
    for (const std::string& flag : std::exchange(target.linker_flags, {})) add_foreign_library(build, flag, {}, target);
    build.result.targets.push_back(std::move(target));
  }
}

}  // namespace stax
