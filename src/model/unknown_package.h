#pragma once

#include <string_view>

#include "base/text.h"
#include "model/graph.h"

namespace stax {

// For a name that no node has. It suggests the near ones.
[[nodiscard]] inline Error unknown_package(std::string_view name, const Graph& graph) {
  Strings names;
  for (const Node& node : graph.nodes) names.push_back(node.name);
  return unknown_name("package", name, names);
}

}  // namespace stax
