#pragma once

#include <map>
#include <set>
#include <span>
#include <string>

#include "cmake/script.h"
#include "toolchain/driver.h"
#include "usage/prebuilt.h"

namespace stax {

// A package as one CMake build folder gets it.
struct CMakePackage {
  const PackagePlan* plan = nullptr;
  fs::path root;
  PackageFiles files;  // as they are in the store
  PackageContents contents;
  BuildVariant variant;
  Strings versions;                      // see versions_of
  fs::path work_folder;                  // its own place in the build folder
  fs::path binary_folder;                // of its own CMakeLists.txt
  std::string unlinkable;                // why it offers only its files and tools, if that is so
  bool added_earlier = false;            // by another call
  const Driver* driver = &gnu_driver();  // of the build folder

  // Of a compiled package, whose `root` and `contents` are those of the first.
  std::vector<const PrebuiltPackage*> builds;  // one for each configuration
  const PrebuiltPackage* to_run = nullptr;     // the build for the host
  std::map<std::string, std::string> pkg_config_files;
  Strings compiled_against;  // the packages that it may have linked

  std::string needs_stamp;       // changes with the packages that it uses
  Strings required;              // the packages that it cannot do without
  std::string unmet_lookups;     // the names of what it requires, and no package answers
  std::string how_to_get_them;   // empty if the built-in catalogue has none of those
  bool project_runs_it = false;  // its program that has the default target's name

  [[nodiscard]] const fs::path& sources() const { return to_run != nullptr ? to_run->sources : root; }
};

// Whether its own sources are built without warnings. Only a local package can ask to see them.
[[nodiscard]] bool is_built_quietly(const PackagePlan& package);
// Those of CMake's languages that its generated targets are written in.
[[nodiscard]] std::set<std::string> languages_of(const PackageContents& contents);

void write_targets(const CMakePackage& package, CMakeScript& script, GeneratedFiles& files);
// Gives the folder of `script` the flags of the package's own configuration, if it has one.
void write_configuration(const CMakePackage& package, CMakeScript& script);

}  // namespace stax
