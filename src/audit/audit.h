#pragma once

#include <span>
#include <string>
#include <vector>

#include "audit/advisory.h"

namespace stax {

struct AuditedPackage {
  std::string name;
  std::string version;
  std::vector<Advisory> findings;  // one for each flaw: of unknown severity first, then the worst
  std::size_t below_threshold = 0;
  std::string gap;  // why it is not covered, if it is not
};

// Whether two records are aliases of each other.
[[nodiscard]] bool are_one_flaw(const Advisory& a, const Advisory& b);
// With the aliases merged, in the order of findings.
[[nodiscard]] std::vector<Advisory> distinct_flaws(std::span<const Advisory> advisories);

// `lookups` has one for each node. A finding of unknown severity passes every threshold.
[[nodiscard]] std::vector<AuditedPackage> audit(const Graph& graph, std::span<const AdvisoryLookup> lookups,
                                                Severity threshold);

}  // namespace stax
