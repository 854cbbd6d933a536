#pragma once

#include <span>
#include <string>
#include <vector>

#include "audit/advisory.h"
#include "audit/package_changes.h"
#include "base/fs.h"

namespace stax {

// What a change does to the advisories of a package. Each list has the order of an audit's findings.
struct AdvisoryChanges {
  std::vector<Advisory> ended;
  std::vector<Advisory> brought_in;
  std::vector<Advisory> open;       // they affect it now, and did or may have done before
  std::vector<Advisory> undecided;  // they affected it before, and it is not covered now
  std::string gap;                  // why it is not covered now, if it is not
};

// One for each of `changes`, from a folder of OSV records.
[[nodiscard]] std::vector<AdvisoryChanges> advisory_changes(std::span<const PackageChange> changes,
                                                            const fs::path& database);

}  // namespace stax
