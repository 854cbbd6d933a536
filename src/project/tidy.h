#pragma once

#include "project/build.h"

namespace stax {

// The names of the planned packages whose files the store does not have.
[[nodiscard]] Strings absent_from_store(const Build& build);

// Removes from the install folder what the manifest no longer needs, and returns the names. The lock stays as it is.
Strings prune_project(Project& project, BuildRequest request);

}  // namespace stax
