#pragma once

#include <span>
#include <string>

#include "cmake/targets.h"

namespace stax {

// A program that a package has compiled, or a tool that its description names.
struct OfferedProgram {
  std::string name;
  fs::path file;
  fs::path findable;  // what find_program() gives
  Strings aliases;
};

// `packages` are all those of the build, and `roots` stands beside them. Launchers go into `files`.
[[nodiscard]] std::vector<OfferedProgram> programs_of(const CMakePackage& package,
                                                      std::span<const PackagePlan> packages,
                                                      std::span<const fs::path> roots, GeneratedFiles& files);

// Offers them as imported targets.
void write_program_targets(const CMakePackage& package, std::span<const OfferedProgram> programs, CMakeScript& script);
// Offers them to find_program().
void write_program_paths(const CMakePackage& package, std::span<const OfferedProgram> programs, CMakeScript& script);

}  // namespace stax
