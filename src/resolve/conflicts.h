#pragma once

#include "model/graph.h"

namespace stax {

// Throws if one build would hold two digests of a repository, or if one tag has two digests. The error shows the
// path to each digest, and only fixes that work.
void refuse_conflicts(const Graph& graph, const Manifest& root);

}  // namespace stax
