#pragma once

#include <string>
#include <vector>

#include "model/graph.h"
#include "resolve/package_source.h"

namespace stax {

struct Outdated {
  std::string name;
  std::string key;
  std::string locked;    // its tag, else its version
  std::string fitting;   // the newest version that all its declarations admit
  std::string newest;    // the newest of all
  std::string moved_to;  // the digest or commit that its tag has now, or "gone", if that is not the locked one
};

// The packages that have a newer version, or whose tag has moved. Yanked versions do not count.
[[nodiscard]] std::vector<Outdated> find_outdated(const Graph& graph, const Manifest& root, PackageSource& source);

}  // namespace stax
