#pragma once

#include "resolve/pins.h"

namespace stax {

// Follows the declarations depth-first, visiting each package once, and writes the lock as it goes. It refuses cycles
// and graphs past the limits. Conflicts are left in the result, and its nodes have no names yet.
[[nodiscard]] Graph walk(const Package& root, const Lock& lock, const Pins& pins, PackageSource& source,
                         const ResolveOptions& options);

}  // namespace stax
