#pragma once

#include "model/graph.h"

namespace stax {

// Throws if one build would hold two digests of a repository that the policy does not allow, or if one tag has two
// digests. The error shows the path to each digest, and only fixes that work.
void refuse_conflicts(const Graph& graph, const Manifest& root);

// Throws if the root or a package names in its `conflicts` something that is in the same build.
void refuse_exclusions(const Graph& graph, const Manifest& root);

}  // namespace stax
