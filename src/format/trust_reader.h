#pragma once

#include <vector>

#include "base/fs.h"
#include "format/document.h"
#include "model/trust_rule.h"

namespace stax {

// The value of `trust` in a file that lies in `folder`. It opens no key.
[[nodiscard]] std::vector<TrustRule> read_trust(const Value& trust, const fs::path& folder);

}  // namespace stax
