#pragma once

#include <span>
#include <vector>

#include "inspect/package_contents.h"
#include "project/project.h"
#include "system/check.h"

namespace stax {

// What the project and its packages need, whichever targets are used.
[[nodiscard]] std::vector<Need> needs_of(const Project& project, std::span<const PackagePlan> packages);
// What single targets need. All count as optional, since only a build tool knows which targets are used.
[[nodiscard]] std::vector<Need> target_needs_of(std::span<const PackagePlan> packages);

// The checks before a build. STAX_NO_SYSTEM_CHECK turns them off.
[[nodiscard]] bool is_system_check_off(const Context& context);
void check_system(const Project& project, std::span<const PackagePlan> packages, const SystemPolicy& policy = {});
void check_system(const Context& context, const PackagePlan& package);
// Sets `lacking` in each target.
void check_targets(const Context& context, const PackagePlan& package, PackageContents& contents);

}  // namespace stax
