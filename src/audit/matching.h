#pragma once

#include <map>
#include <set>
#include <span>
#include <string>

#include "audit/advisory.h"

namespace stax {

// Finds the packages that a record names, by a repository or by a commit. No other can be affected by it.
class UpstreamIndex {
 public:
  explicit UpstreamIndex(std::span<const Upstream> upstreams);

  // Their places among the upstreams.
  [[nodiscard]] std::set<std::size_t> named_by(const Json& record) const;

 private:
  std::multimap<std::string, std::size_t> by_commit_;
  std::multimap<std::string, std::size_t> by_repository_;
};

// Adds what one OSV record says about a package to its lookup: a finding, or a gap. Returns whether the record is about
// its repository at all.
bool apply_record(const Json& record, const Advisory& advisory, const Upstream& upstream, AdvisoryLookup& lookup);

}  // namespace stax
