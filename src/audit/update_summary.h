#pragma once

#include <optional>
#include <span>
#include <string>

#include "audit/package_changes.h"
#include "base/fs.h"

namespace stax {

// Markdown for a pull request. With a folder of OSV records, it also says what the changes do to advisories.
[[nodiscard]] std::string update_summary(std::span<const PackageChange> changes,
                                         const std::optional<fs::path>& database, PackageSource& source,
                                         Reporter& reporter);

}  // namespace stax
