#include "inspect/build_system.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/make_projects.h"
#include "inspect/build_files.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

using Kind = PackageContents::Kind;

std::optional<BuildSystem> other_build_at_root(const PackagePlan& package, const PackageFiles& files) {
  if (files.has_file("meson.build")) return BuildSystem{.kind = Kind::meson_project};
  if (is_autotools_project(package, files)) return BuildSystem{.kind = Kind::autotools_project};
  return std::nullopt;
}

// A folder that is named for the build holds no sources of the package, so a real build there reaches out of it.
bool is_a_sample(const CMakeProject& project) {
  if (!project.read_whole || project.compiles_outer_sources) return false;
  const std::string folder = to_lower(project.folder);
  return folder == "build" || folder.find("cmake") != folder.npos ||
         std::ranges::none_of(project.targets, &CMakeTarget::is_library);
}

// Gives the CMake project in an unusual folder, if no other one defines a library.
std::optional<BuildSystem> only_cmake_project(const PackagePlan& package, const PackageFiles& files,
                                              const CMakeReader& read) {
  Strings folders = find_cmake_projects(files, declared_names(package));
  std::erase_if(folders, [&](const std::string& folder) {
    return std::ranges::none_of(read(folder).targets, &CMakeTarget::is_library);
  });
  return folders.size() == 1 ? std::optional(BuildSystem{.folder = folders.front()}) : std::nullopt;
}

std::optional<BuildSystem> named_build_system(const PackagePlan& package, const PackageFiles& files) {
  const Description& description = package.description();
  if (description.meson) return BuildSystem{.kind = Kind::meson_project};
  if (description.autotools) return BuildSystem{.kind = Kind::autotools_project};
  if (!description.make) return std::nullopt;
  const bool is_configured = files.has_file(configure_script(package, files)) ||
                             (top_makefile(files).empty() && is_autotools_project(package, files));
  return BuildSystem{.kind = is_configured ? Kind::autotools_project : Kind::make_project};
}

}  // namespace

std::optional<BuildSystem> choose_build_system(const PackagePlan& package, const PackageFiles& files, BuildTool tool,
                                               const CMakeReader& read) {
  const Description& description = package.description();
  const bool runs_any_build = tool != BuildTool::cmake;
  if (auto named = runs_any_build ? named_build_system(package, files) : std::nullopt) return named;
  if (description.targets && !package.cmake().native) return std::nullopt;
  if (files.has_file("CMakeLists.txt")) return BuildSystem{};
  if (!description.targets && !find_libraries(files, package.platform).empty()) return std::nullopt;

  // Headers that come with sources are of no use alone.
  const bool has_include_folder = !find_include_folders(files, package.platform).empty();
  const bool has_sources = !find_sources(files).empty() || (!has_include_folder && find_loose_headers(files).empty() &&
                                                            !find_deep_sources(files).empty());
  if (!description.targets && has_include_folder && !has_sources) return std::nullopt;

  std::optional<BuildSystem> at_root =
      has_sources && !description.targets ? other_build_at_root(package, files) : std::nullopt;
  for (const std::string& folder : find_cmake_folders(files, declared_names(package))) {
    if (!at_root || !is_a_sample(read(folder))) return BuildSystem{.folder = folder};
  }
  if (at_root) return runs_any_build ? std::move(at_root) : std::nullopt;
  if (!has_sources || description.targets) return std::nullopt;
  if (auto only = has_include_folder ? std::nullopt : only_cmake_project(package, files, read)) return only;
  return runs_any_build && !top_makefile(files).empty() ? std::optional(BuildSystem{.kind = Kind::make_project})
                                                        : std::nullopt;
}

}  // namespace stax
