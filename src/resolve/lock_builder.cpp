#include "resolve/lock_builder.h"

#include <algorithm>
#include <string_view>
#include <unordered_set>

#include "base/text.h"
#include "model/lock_entries.h"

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

void LockBuilder::write_into(Graph& graph, const Lock& before) const {
  for (const auto& [key, lines] : lines_) {
    std::vector<const Line*> all;
    std::vector<const Line*> on_target;
    std::vector<const Line*> on_host;
    for (const Line& line : lines) (line.on_host ? on_host : on_target).push_back(all.emplace_back(&line));
    if (!on_host.empty() && !on_target.empty()) {
      LockEntry target = entry_for(on_target, find_entry(before, key, false), graph);
      LockEntry host = entry_for(on_host, find_entry(before, key, true), graph);
      if (target.digest != host.digest) {
        graph.lock.packages.emplace(key, std::move(target));
        graph.lock.host_packages.emplace(key, std::move(host));
        continue;
      }
    }
    graph.lock.packages.emplace(key, entry_for(all, find_entry(before, key, false), graph));
  }
}

// An entry that has served them all stays. Otherwise one that no pin decided stands, since a pin tells its own digest.
LockEntry LockBuilder::entry_for(const std::vector<const Line*>& lines, const LockEntry* before,
                                 const Graph& graph) const {
  const bool stays = before != nullptr && std::ranges::all_of(lines, &Line::was_locked);
  const auto found =
      std::ranges::find(lines, stays ? before->pinned_by : "", [](const Line* line) { return line->entry.pinned_by; });
  const Line& line = found != lines.end() ? **found : *lines.front();
  const Node& node = graph.nodes[line.node];
  LockEntry entry = line.entry;
  entry.digest = node.digest;
  entry.commit = node.package->commit;
  entry.dependencies = without_repeats(dependencies_[line.node]);
  for (const Variant& variant : node.package->variants) {
    if (variant.digest && variant.digest != node.digest)
      entry.platforms.emplace(variant.platform.str(), *variant.digest);
  }
  return entry;
}

Digest digest_of_local(const Strings& dependencies) { return Digest::of(join(without_repeats(dependencies), "\n")); }

}  // namespace stax
