#pragma once

#include <map>
#include <optional>
#include <vector>

#include "model/graph.h"

namespace stax {

struct Platforms {
  Platform target = Platform::host();
  Platform host = Platform::host();
};

// One build of one package, and the edges that hold for it.
struct Selected {
  NodeId node = 0;
  std::size_t variant = 0;
  std::vector<const Edge*> edges;
  bool for_target = false;
  bool for_host = false;
  bool linked = false;  // reached by a path with no sealed edge
};

// The part of a graph that one build uses.
struct Selection {
  // In result order. A package stands twice, the target's build first, if the host needs another build of it.
  std::vector<Selected> packages;
  std::vector<const Edge*> roots;
  std::map<std::string, std::string> unavailable;  // see select_what_exists
};

// A package that has no build for its platform is an error, unless it is optional, or is a direct dependency and not
// among those that are `wanted`. An entry in a group is taken if that is chosen, if it is wanted, or if another needs
// it.
[[nodiscard]] Selection select(const Graph& graph, const Platforms& platforms,
                               const std::optional<Strings>& wanted = {}, const GroupChoice& groups = {});
// The edges that such a selection starts from, for all platforms.
[[nodiscard]] std::vector<const Edge*> roots_for(const Graph& graph, const GroupChoice& groups);
// Throws for a group that no entry has.
void check_groups(const Graph& graph, const GroupChoice& groups);

// Takes all groups, and goes on where a package has no build. `unavailable` then has the reason under its name, and
// under the names of those that need it.
[[nodiscard]] Selection select_what_exists(const Graph& graph, const Platforms& platforms);

// Which of a package's builds fits a platform best.
[[nodiscard]] std::optional<std::size_t> variant_for(const Package& package, const Platform& platform);

}  // namespace stax
