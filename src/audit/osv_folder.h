#pragma once

#include <span>
#include <vector>

#include "audit/advisory.h"
#include "base/file.h"

namespace stax {

// One AdvisoryLookup for each of `upstreams`, from the *.json records under `folder`, of which it holds one at a time.
[[nodiscard]] std::vector<AdvisoryLookup> search_osv_folder(const fs::path& folder,
                                                            std::span<const Upstream> upstreams);

}  // namespace stax
