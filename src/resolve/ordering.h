#pragma once

#include <vector>

#include "model/graph.h"

namespace stax {

// Keeps just these nodes, in this order. They must include all that they and the roots lead to.
void rearrange(Graph& graph, const std::vector<NodeId>& order);
// A copy of the nodes that `top` leads to, in the order of the policy. Its edges are the roots.
[[nodiscard]] Graph subgraph_below(const Graph& graph, NodeId top);

// By height in the graph, then by priority, then as the walk met them.
[[nodiscard]] std::vector<NodeId> level_order(const Graph& graph);
// What the roots reach, as a depth-first walk lists it.
[[nodiscard]] std::vector<NodeId> depth_first_order(const Graph& graph);

// Gives each node its platform condition, from those of its dependents.
void propagate_conditions(Graph& graph);

}  // namespace stax
