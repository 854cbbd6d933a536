#pragma once

#include <map>
#include <string>
#include <vector>

#include "model/graph.h"

namespace stax {

// Collects what a walk has to say for the lock.
class LockBuilder {
 public:
  // One declaration. Several may have the same key.
  struct Line {
    LockEntry entry;  // without what its node tells
    NodeId node = 0;
    bool on_host = false;
    bool was_locked = false;
  };

  // For the graph's next node: the keys that it declares, which may repeat.
  void add_node(Strings dependencies) { dependencies_.push_back(std::move(dependencies)); }
  void add(const std::string& key, Line line) { lines_[key].push_back(std::move(line)); }
  [[nodiscard]] bool has(const std::string& key) const { return lines_.contains(key); }

  // Completes the graph's lock. Its nodes must still be in the walk's order.
  void write_into(Graph& graph, const Lock& before) const;

 private:
  [[nodiscard]] LockEntry entry_for(const std::vector<const Line*>& lines, const LockEntry* before,
                                    const Graph& graph) const;

  std::vector<Strings> dependencies_;  // beside the graph's nodes
  std::map<std::string, std::vector<Line>> lines_;
};

// A local package is locked by its dependencies alone, so that editing it moves nothing.
[[nodiscard]] Digest digest_of_local(const Strings& dependencies);

}  // namespace stax
