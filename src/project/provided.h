#pragma once

#include <span>
#include <vector>

#include "project/project.h"
#include "system/check.h"

namespace stax {

// Fills in what this machine has of each provided package. One that is missing, or whose version does not fit, is an
// error with the command that installs it.
void find_provided(Project& project, std::span<PackagePlan> packages, const SystemPolicy& policy = {});

// What STAX_PROVIDED asks for.
[[nodiscard]] std::vector<Override> provided_overrides(const Project& project, const Lock& lock);

}  // namespace stax
