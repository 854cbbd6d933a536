#include "project/store_use.h"

#include "fetch/materialise.h"
#include "store/ledger.h"

namespace stax {

void keep_for(const fs::path& holder, const Store& store, const Graph& graph, std::span<const Blueprint> packages) {
  Root root{.holder = holder};
  for (const auto& [key, entry] : graph.lock.packages) {
    if (entry.digest) root.reaches.insert(entry.digest->hex());
  }
  for (const Node& node : graph.nodes) root.reaches.insert(node.digest.hex());
  for (const Blueprint& package : packages) {
    if (package.is_used_in_place()) continue;
    root.reaches.insert(package.digest.hex());
    root.reaches.insert(tree_of(package, store).filename().string());
  }
  register_root(store, root);
}

}  // namespace stax
