#pragma once

#include "model/graph.h"

namespace stax {

// Gives each node its name in this project. Two nodes share one only if they are the same package for different
// platforms, so that no build has both.
void assign_names(Graph& graph);

}  // namespace stax
