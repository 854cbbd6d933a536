#pragma once

#include "audit/advisory.h"

namespace stax {

// Adds what one OSV record says about a package to its lookup: a finding, or a gap. Returns whether the record is about
// its repository at all.
bool apply_record(const Json& record, const Advisory& advisory, const Upstream& upstream, Lookup& lookup);

}  // namespace stax
