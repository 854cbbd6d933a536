#include "resolve/lock_builder.h"

#include <string_view>
#include <unordered_set>

#include "base/text.h"

namespace stax {
namespace {

Strings without_repeats(const Strings& keys) {
  Strings firsts;
  std::unordered_set<std::string_view> seen;
  for (const std::string& key : keys) {
    if (seen.insert(key).second) firsts.push_back(key);
  }
  return firsts;
}

}  // namespace

void LockBuilder::flush_into(Graph& graph) {
  for (Line& line : entries_) {
    const auto [place, is_new] = graph.lock.packages.try_emplace(std::move(line.key), std::move(line.entry));
    if (!is_new) continue;
    const Node& node = graph.nodes[line.node];
    LockEntry& entry = place->second;
    entry.digest = node.digest;
    entry.commit = node.package->commit;
    entry.dependencies = without_repeats(dependencies_[line.node]);
    for (const Variant& variant : node.package->variants) {
      if (variant.digest && variant.digest != node.digest)
        entry.platforms.emplace(variant.platform.str(), *variant.digest);
    }
  }
  entries_.clear();
}

Digest digest_of_local(const Strings& dependencies) { return Digest::of(join(without_repeats(dependencies), "\n")); }

}  // namespace stax
