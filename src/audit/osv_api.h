#pragma once

#include <span>
#include <vector>

#include "audit/advisory.h"
#include "base/environment.h"
#include "net/http_client.h"

namespace stax {

// Where queries go: under STAX_OSV_URL, else to OSV itself.
[[nodiscard]] Url osv_query_url(const Environment& environment);

// One AdvisoryLookup for each of `upstreams`, `jobs` at once. A query that gets no proper answer is an Error.
[[nodiscard]] std::vector<AdvisoryLookup> ask_osv(HttpClient& client, const Url& url,
                                                  std::span<const Upstream> upstreams, std::size_t jobs);

}  // namespace stax
