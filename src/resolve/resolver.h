#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <string>

#include "model/graph.h"
#include "resolve/graph_limits.h"
#include "resolve/package_source.h"

namespace stax {

enum class Trial : std::uint8_t {
  none,
  minimal,  // the lowest versions that fit
  latest,   // the highest versions, fitting or not
};

struct ResolveOptions {
  // Ask the source about nothing that the lock does not decide. Such declarations are listed in the result's
  // `unlocked`, and the graph lacks them.
  bool locked_only = false;
  bool refresh_all = false;
  std::set<std::string> refresh;  // the origins to ask anew
  Trial trial = Trial::none;
  bool strict_peers = false;
  bool merge_duplicates = false;              // let locked versions move where one can serve several declarations
  std::span<const Override> local_overrides;  // they win over the root's
  std::size_t max_steps = kMaxSteps;

  [[nodiscard]] bool refreshes(const std::string& origin) const { return refresh_all || refresh.contains(origin); }
};

// `root` is the project itself, as a local package. The result, and the error if there is one, depend only on the
// arguments and on the source's answers.
[[nodiscard]] Graph resolve(const Package& root, const Lock& lock, PackageSource& source,
                            const ResolveOptions& options = {});

// Why no set of versions has this one, whatever is locked. Nothing if there is such a set.
[[nodiscard]] Strings reasons_against(const Package& root, PackageSource& source, const std::string& origin,
                                      const std::string& tag);

// The graph as one of its packages sees it: only what that one reaches, with names given anew. The lock stays whole.
[[nodiscard]] Graph rooted_at(const Graph& graph, NodeId root);

}  // namespace stax
