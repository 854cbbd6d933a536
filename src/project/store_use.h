#pragma once

#include <span>

#include "project/build.h"

namespace stax {

// Tells `cache gc` that, while `holder` exists, these packages and the metadata of the whole graph are needed.
void keep_for(const fs::path& holder, const Store& store, const Graph& graph, std::span<const Blueprint> packages);

// Fetches all that the build needs without a look at the store, and then mends the store with it. If fetching
// fails, the store stays as it was.
void fetch_anew(const Project& project, const BuildRequest& request);

}  // namespace stax
