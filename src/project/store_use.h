#pragma once

#include <span>

#include <set>
#include "project/build.h"

namespace stax {

// Tells `cache gc` that, while `holder` exists, these packages, their `compiled` results and the metadata of the whole
// graph are needed.
void keep_for(const fs::path& holder, const Store& store, const Graph& graph, std::span<const PackagePlan> packages,
              std::set<std::string> compiled = {});

}  // namespace stax
