#pragma once

#include <optional>
#include <string>

#include "plan/package_plan.h"
#include "project/project.h"

namespace stax {

struct MachineLibrary {
  ProvidedLibrary library;
  std::string version;  // empty if it cannot be told
};

// Asks pkg-config and CMake for a provided package, under all its names. It gives nothing if neither has it.
[[nodiscard]] std::optional<MachineLibrary> find_on_machine(const PackagePlan& package, const ProvidedLibrary& declared,
                                                            const Project& project);

}  // namespace stax
