#pragma once

#include <optional>
#include <string>

#include "audit/package_changes.h"

namespace stax {

// The page that shows what changed between two versions. There is none unless the host and both revisions are known.
// For a package from a registry, it asks that host for the repository's tags. The URL is safe in Markdown as it is.
[[nodiscard]] std::optional<std::string> compare_link(const LockedVersion& from, const LockedVersion& to,
                                                      PackageSource& source, Reporter& reporter);

}  // namespace stax
