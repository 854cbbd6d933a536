#pragma once

#include <span>

#include "project/build.h"

namespace stax {

// Tells `cache gc` that, while `holder` exists, these packages and the metadata of the whole graph are needed.
void keep_for(const fs::path& holder, const Store& store, const Graph& graph, std::span<const PackagePlan> packages);

}  // namespace stax
