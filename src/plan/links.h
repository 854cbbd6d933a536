#pragma once

#include <vector>

#include "plan/package_plan.h"

namespace stax {

// Turns each target's `deps` into links, and refuses those that name what it may not use. `neighbours[i]` holds what
// was declared beside the entry that gave package i its targets: such an overlay may name those too.
void resolve_links(std::vector<PackagePlan>& plans, const std::vector<std::vector<Dependency>>& neighbours);

}  // namespace stax
