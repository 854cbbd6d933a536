#pragma once

#include <vector>

#include "model/graph.h"

namespace stax {

// Keeps just these nodes, in this order. They must include all that they and the roots lead to.
void rearrange(Graph& graph, const std::vector<NodeId>& order);

// By height in the graph, then by priority, then as the walk met them.
[[nodiscard]] std::vector<NodeId> level_order(const Graph& graph);
// What the roots reach, as a depth-first walk lists it.
[[nodiscard]] std::vector<NodeId> depth_first_order(const Graph& graph);

// Gives each node its platform condition, from those of its dependents.
void propagate_conditions(Graph& graph);

}  // namespace stax
