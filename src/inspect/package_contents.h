#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "buildfiles/cmake_project.h"
#include "inspect/components.h"
#include "inspect/conventions.h"
#include "inspect/find_modules.h"
#include "plan/package_plan.h"

namespace stax {

// Who is to use a package's files. With `own`, it is compiled by its own build, and CMake gets the result.
enum class BuildTool : std::uint8_t { cmake, bazel, own };

// The real CMake target behind a generated one that has sources.
[[nodiscard]] std::string compiled_name(const std::string& package, const std::string& target);

// A program that a compiled package has built.
struct Program {
  std::string name;
  std::string file;
  Strings aliases;
};

// What a .pc file of a compiled package stands for.
struct PkgConfigModule {
  std::string name;
  std::string version;
  std::string file;
  Strings components;  // none for the default one
};

// By which a build may look for a package.
struct PackageNames {
  Strings all;  // each in any letter case
  Strings pkg_config_modules;
  Strings libraries;  // as -l takes them
  std::vector<const FindModule*> modules;
};

// What a package's files turn out to offer one build tool.
struct PackageContents {
  enum class Kind : std::uint8_t {
    targets,            // described, or found by convention; plain files have one empty target
    cmake_config,       // an installed config package
    cmake_project,      // its own CMakeLists.txt; for Bazel, nothing else is filled in
    bazel_build,        // its own BUILD file
    meson_project,      // not for BuildTool::cmake
    autotools_project,  // likewise; any script that writes a Makefile counts
    make_project,       // likewise; it has nothing but a Makefile
  };

  Kind kind = Kind::targets;
  // Of kind `targets`: one of these has the package's name in this project, unless a tool has.
  std::vector<Component> components;
  std::vector<CMakeConfig> configs;
  CMakeProject
      project;  // of kind `cmake_project`, for CMake; of the other projects, what they look for and their options
  PackageNames names;  // for CMake

  // What is installed in it, if it has no description.
  Strings include_folders;
  Strings libraries;
  Strings pkg_config_files;

  // Of kind `targets`, if they are the result of its own build.
  bool is_compiled = false;
  std::vector<Program> programs;
  std::vector<PkgConfigModule> modules;
  std::vector<LinkItem> cxx_runtime;

  bool is_provided = false;  // of kind `targets` too

  // If it has sources that stax cannot build: why, and the entry to write.
  std::string unbuilt;

  // Null if it has no component of this name.
  [[nodiscard]] const Component* find(std::string_view name) const;
  // The include folders that its users get, unless it is a CMake project.
  [[nodiscard]] Strings header_folders() const;
  // Whether it comes with a build system that stax can run.
  [[nodiscard]] bool is_project() const;
  // Whether a build has to run before it can be linked.
  [[nodiscard]] bool has_sources() const;
};

// What its own build is given: the options of its description, and those that turn its extras off.
[[nodiscard]] std::map<std::string, std::string> options_of(const PackagePlan& package,
                                                            const PackageContents& contents);

// All that stax concludes from a package's files. `store` keeps what takes long to find out.
[[nodiscard]] PackageContents inspect_files(const PackagePlan& package, const PackageFiles& files, BuildTool tool,
                                            const Store& store);
// What a project looks for, with the options that guard each. It takes much longer than inspect_files.
[[nodiscard]] std::vector<BuildLookup> lookups_with_options(const PackagePlan& package, const PackageFiles& files,
                                                            const PackageContents& contents);
// What its include and lib folders offer, whatever else it has.
[[nodiscard]] PackageContents inspect_as_installed(const PackagePlan& package, const PackageFiles& files,
                                                   const Store& store);

}  // namespace stax
