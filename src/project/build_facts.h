#pragma once

#include <optional>
#include <set>

#include "base/fact.h"
#include "project/build.h"

namespace stax {

using Facts = std::set<Fact>;

// All that a finished build into `.stax` has read, and all that it would put right: while these stay as they are,
// building again does nothing. There are none for a build that depends on more than can be listed so: on a workspace's
// globs, on system checks, or on the files inside a local package.
[[nodiscard]] std::optional<Facts> facts_behind(const Project& project, const Build& build);

}  // namespace stax
