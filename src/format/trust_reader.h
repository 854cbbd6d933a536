#pragma once

#include <filesystem>
#include <vector>

#include "format/document.h"
#include "model/trust_rule.h"

namespace stax {

// The value of `trust` in a file that lies in `folder`. It opens no key.
[[nodiscard]] std::vector<TrustRule> read_trust(const Value& trust, const std::filesystem::path& folder);

}  // namespace stax
