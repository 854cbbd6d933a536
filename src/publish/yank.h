#pragma once

#include "oci/registry.h"

namespace stax {

// Withdraws a version from ranges, or with `undo` restores it. Returns false if it was in that state already.
bool yank(Registry& registry, const Reference& reference, bool undo);

}  // namespace stax
