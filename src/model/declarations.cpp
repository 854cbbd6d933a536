#include "model/declarations.h"

#include <deque>

namespace stax {

Declarations::Declarations(const Graph& graph) : incoming_(graph.nodes.size()) {
  std::deque<std::optional<NodeId>> queue{std::nullopt};
  for (; !queue.empty(); queue.pop_front()) {
    const std::optional<NodeId> by = queue.front();
    for (const Edge& edge : by ? graph.nodes[*by].edges : graph.roots) {
      if (incoming_[edge.to].empty()) queue.emplace_back(edge.to);
      incoming_[edge.to].push_back({.by = by, .edge = &edge});
    }
  }
}

std::string Declarations::path(Declaration declaration) const {
  std::string text = declaration.edge->key;
  while (declaration.by) {
    declaration = of(*declaration.by).front();
    text.insert(0, declaration.edge->key + " -> ");
  }
  return declaration.edge->entry->where.str() + ": " + text;
}

}  // namespace stax
