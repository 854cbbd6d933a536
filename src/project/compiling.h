#pragma once

#include <string>
#include <vector>

#include "compile/compile.h"
#include "project/build.h"
#include "run/environment.h"

namespace stax {

// What CMake's variables of these names say. One that is empty leaves it to the environment, and then to the manifest.
struct CompileSettings {
  std::string build;          // STAX_BUILD
  std::string linkage;        // STAX_LINKAGE
  std::string configuration;  // STAX_CONFIGURATION
};

// All but its toolchains and its writer.
[[nodiscard]] CompileRequest compile_request(Project& project, const CompileSettings& settings);

// How `--compile` serves CMake, which is for the module above this one to say.
struct CMakeSupport {
  CMakeWriter write_packages;
  // Config packages in `prefix`, which load what `write_packages` has written into `folder`.
  std::function<GeneratedFiles(PrebuiltPackages packages, const fs::path& prefix, const fs::path& folder)>
      write_configs;
};

// A build as `--compile` leaves it.
struct CompiledBuild {
  std::vector<fs::path> roots;           // beside its packages: their results, or else their files
  std::vector<Assignment> search_paths;  // for pkg-config, CMake and the programs
};

// Compiles all that has sources, with the environment's compilers. Writes below `install_folder`.
[[nodiscard]] CompiledBuild compile_build(Project& project, const Build& build, const Platform& platform,
                                          const fs::path& install_folder, const CMakeSupport& cmake);

}  // namespace stax
