#pragma once

#include <deque>
#include <string>
#include <vector>

#include "model/graph.h"

namespace stax {

// What a walk has to say for the lock. Only the last walk's lock is wanted, so it is written out only when asked.
class LockBuilder {
 public:
  // For the graph's next node: the keys that it declares, which may repeat.
  void add_node(Strings dependencies) { dependencies_.push_back(std::move(dependencies)); }
  // `reasons` is the entry without what the node tells. Of several for one key, the first stands.
  void add_entry(std::string key, LockEntry reasons, NodeId node) {
    entries_.push_back({std::move(key), std::move(reasons), node});
  }

  // Moves the entries so far into the graph's lock. Its nodes must still be in the walk's order.
  void flush_into(Graph& graph);

 private:
  struct Line {
    std::string key;
    LockEntry entry;
    NodeId node = 0;
  };

  std::vector<Strings> dependencies_;  // beside the graph's nodes
  std::deque<Line> entries_;
};

// A local package is locked by its dependencies alone, so that editing it moves nothing.
[[nodiscard]] Digest digest_of_local(const Strings& dependencies);

}  // namespace stax
