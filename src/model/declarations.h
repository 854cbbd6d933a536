#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/graph.h"

namespace stax {

struct Declaration {
  std::optional<NodeId> by;  // none for the root
  const Edge* edge = nullptr;
};

// The graph read backwards: who asks for each package.
class Declarations {
 public:
  explicit Declarations(const Graph& graph);

  // Nearest to the root first, and then in declaration order.
  [[nodiscard]] const std::vector<Declaration>& of(NodeId id) const { return incoming_.at(id); }
  // A shortest way to a declaration, as "stax.yaml:3:5: A -> B -> C".
  [[nodiscard]] std::string path(Declaration declaration) const;

 private:
  std::vector<std::vector<Declaration>> incoming_;
};

}  // namespace stax
