#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "buildfiles/cmake_project.h"
#include "inspect/conventions.h"
#include "inspect/find_modules.h"
#include "plan/package_plan.h"

namespace stax {

// Who is to use a package's files. With `own`, it is compiled by its own build, and CMake gets the result.
enum class BuildTool : std::uint8_t { cmake, bazel, own };
enum class Language : std::uint8_t { c, cxx, assembly };

// Nothing for a file that is not compiled, such as a header.
[[nodiscard]] std::optional<Language> language_of(const fs::path& source);

// A library to generate. Its paths are relative to the package's root, free of globs, and known to exist.
struct Target {
  std::string name;
  Strings includes;
  Strings private_includes;
  Strings defines;
  Strings private_defines;
  Strings sources;
  std::string library;
  Strings bundled_libraries;  // found in lib/, and to be linked together in no known order
  std::string standard;
  Strings linker_flags;  // from the key `link`
  std::vector<Link> links;
  bool exported = true;
  SystemNeeds system;
  std::string lacking;  // why it cannot be used on this machine, once `system` has been checked

  // Only a compiled package has these.
  Strings aliases;     // its other names in CMake
  Strings link_names;  // for -l and find_library()
  Strings c_options;
  Strings cxx_options;
  Strings link_options;
  Strings features;           // such as cxx_std_17
  Strings interface_sources;  // which its users compile
  bool needs_cxx_runtime = false;

  [[nodiscard]] bool has_sources() const;
  [[nodiscard]] bool has_sources_in(Language language) const;
  // Whether `standard` is one of C, not of C++.
  [[nodiscard]] bool is_c() const;
};

// The real CMake target behind a generated one that has sources.
[[nodiscard]] std::string compiled_name(const std::string& package, const std::string& target);

// One that a compiled package has built.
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
  Strings targets;  // none for the default target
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
  };

  Kind kind = Kind::targets;
  // Of kind `targets`: one of these has the package's name in this project, unless a tool has.
  std::vector<Target> targets;
  std::vector<CMakeConfig> configs;
  CMakeProject
      project;  // of kind `cmake_project`, for CMake; of the other projects, what they look for and their options
  PackageNames names;  // for CMake

  // What is installed in it, if it has no description.
  Strings include_folders;
  std::vector<InstalledLibrary> libraries;
  Strings pkg_config_files;

  // Of kind `targets`, if they are the result of its own build.
  bool is_compiled = false;
  std::vector<Program> programs;
  std::vector<PkgConfigModule> modules;
  std::string cxx_runtime;  // such as -lstdc++

  // If it has sources that stax cannot build: why, and the entry to write.
  std::string unbuilt;

  // Those that its users get, unless it is a CMake project.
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
// What its include and lib folders offer, whatever else it has.
[[nodiscard]] PackageContents inspect_as_installed(const PackagePlan& package, const PackageFiles& files,
                                                   const Store& store);

}  // namespace stax
