#include "cmake/prebuilt_call.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/os.h"
#include "base/text.h"
#include "cmake/output.h"
#include "inspect/package_names.h"
#include "usage/pkg_config_writer.h"

namespace stax {
namespace {

CMakePackage package_for(const PrebuiltPackage& prebuilt, PrebuiltPackages packages, const fs::path& folder) {
  const fs::path work_folder =
      folder.parent_path() / "packages" / prebuilt.plan->name / prebuilt.key.hex().substr(0, 16);
  CMakePackage package = prebuilt.contents.is_compiled
                             ? compiled_package({&prebuilt}, prebuilt, packages, work_folder)
                             : CMakePackage{.plan = prebuilt.plan,
                                            .root = prebuilt.root,
                                            .files = {prebuilt.root, {}},
                                            .contents = prebuilt.contents,
                                            .variant = prebuilt.variant,
                                            .versions = versions_of(*prebuilt.plan, prebuilt.contents),
                                            .work_folder = work_folder,
                                            .binary_folder = work_folder / "build"};
  if (!prebuilt.is_linkable)
    package.unlinkable =
        prebuilt.plan->linked ? prebuilt.plan->name + " is a tool, for the host" : prebuilt.plan->sealed_notice();
  return package;
}

GeneratedFiles write_packages(PrebuiltPackages packages, const std::vector<Dependency>& own_names, const Driver& driver,
                              const fs::path& folder) {
  CMakeCall call{.folder = folder, .own_names = own_names};
  // Of two builds of a package, the host's comes last.
  for (const bool is_linkable : {true, false}) {
    for (const PrebuiltPackage* package : packages) {
      if (package->is_linkable != is_linkable) continue;
      call.load_order.push_back(call.packages.size());
      call.packages.emplace_back(package_for(*package, packages, folder)).driver = &driver;
    }
  }
  GeneratedFiles files = cmake_files(call);
  CMakeScript start;
  start.command("set_property", {"GLOBAL", "PROPERTY", "_stax_helper", executable_path().value_or("stax")});
  start.command("include", {folder.parent_path() / "runtime.cmake"});
  start.command("_stax_start_package", {folder / "packages.cmake"});
  files[folder / "dependencies.cmake"] = start.str();
  return files;
}

// The first find_package() that comes here loads all the packages, and then asks again.
GeneratedFiles write_configs(PrebuiltPackages packages, const fs::path& prefix, const fs::path& folder) {
  CMakeScript load;
  load.code("if(NOT COMMAND _stax_begin_call)");
  load.command("set_property", {"GLOBAL", "PROPERTY", "_stax_helper", executable_path().value_or("stax")});
  load.command("include", {folder.parent_path() / "runtime.cmake"});
  load.command("include", {folder / "packages.cmake"});
  load.code("endif()\n_stax_write_redirects()\n_stax_answer_from_redirect()");
  GeneratedFiles files;
  for (const PrebuiltPackage* package : packages) {
    if (!package->is_linkable || !offers_something_to_link(package->contents)) continue;
    for (const std::string& name : package->contents.names.all) {
      const fs::path start = prefix / "lib/cmake" / name / to_lower(name);
      files[start.string() + "-config.cmake"] = load.str();
      files[start.string() + "-config-version.cmake"] =
          "set(PACKAGE_VERSION_COMPATIBLE TRUE)\nset(PACKAGE_VERSION_EXACT TRUE)\n";
    }
  }
  return files;
}

}  // namespace

CMakeSupport cmake_support() { return {write_packages, write_configs}; }

CMakePackage compiled_package(std::vector<const PrebuiltPackage*> builds, const PrebuiltPackage& to_run,
                              PrebuiltPackages dependencies, const fs::path& work_folder) {
  const PrebuiltPackage& first = builds.empty() ? to_run : *builds.front();
  Strings compiled_against;
  for (const PrebuiltPackage* dependency : dependencies) {
    if (dependency->is_linkable) compiled_against.push_back(dependency->plan->name);
  }
  return {.plan = first.plan,
          .root = first.root,
          .files = {first.root, {}},
          .contents = first.contents,
          .variant = first.variant,
          .versions = versions_of(*first.plan, first.contents),
          .work_folder = work_folder,
          .binary_folder = work_folder / "build",
          .builds = std::move(builds),
          .to_run = &to_run,
          .pkg_config_files = pkg_config_files(first, dependencies),
          .compiled_against = std::move(compiled_against)};
}

}  // namespace stax
