#pragma once

#include "resolve/pins.h"

namespace stax {

// Tells the source what the walk is going to ask for: all that the lock foresees at once, and the rest level by
// level. It reports no error; the walk meets each one again, in its own order.
void look_ahead(const Package& root, const Pins& pins, PackageSource& source, const ResolveOptions& options);

}  // namespace stax
