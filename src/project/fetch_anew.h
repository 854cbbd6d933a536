#pragma once

#include "project/build.h"

namespace stax {

// Fetches all that the build needs without a look at the store, and then repairs the store with it. If fetching
// fails, the store stays as it was.
void fetch_anew(const Project& project, const BuildRequest& request);

}  // namespace stax
