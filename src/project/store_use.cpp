#include "project/store_use.h"

#include "fetch/materialise.h"
#include "model/lock_entries.h"
#include "store/gc_roots.h"

namespace stax {

void keep_for(const fs::path& holder, const Store& store, const Graph& graph, std::span<const PackagePlan> packages,
              std::set<std::string> compiled) {
  GcRoot root{.holder = holder, .items = std::move(compiled)};
  for (const auto& [key, entry] : entries_of(graph.lock)) {
    if (entry.digest) root.items.insert(entry.digest->hex());
  }
  for (const Node& node : graph.nodes) root.items.insert(node.digest.hex());
  for (const PackagePlan& package : packages) {
    if (package.is_used_in_place()) continue;
    root.items.insert(package.digest.hex());
    root.items.insert(tree_of(package, store).filename().string());
  }
  register_root(store, root);
}

}  // namespace stax
