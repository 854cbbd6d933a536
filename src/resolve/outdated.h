#pragma once

#include <string>
#include <vector>

#include "model/graph.h"
#include "resolve/package_source.h"

namespace stax {

struct Outdated {
  std::string name;
  std::string key;
  std::string locked;      // its tag, else its version
  std::string fitting;     // the newest version that all its declarations admit
  std::string newest;      // the newest of all
  std::string moved_to;    // the digest or commit that its tag has now, or "gone", if that is not the locked one
  bool is_yanked = false;  // the locked version
  Strings held_back_by;    // what keeps it from the newest, and from the one that its declarations admit

  // Lines for a person to read; none if nothing holds it back.
  [[nodiscard]] std::string why_held_back() const;
};

struct Uncompared {
  std::string name;
  std::string reason;
};

struct Comparison {
  std::vector<Outdated> outdated;
  std::vector<Uncompared> uncompared;
};

// Finds the packages that have a newer version, whose tag has moved, or that are yanked. A yanked version is never
// newer. `only` limits it to one package, by its name or repository.
[[nodiscard]] Comparison find_outdated(const Graph& graph, const Package& root, PackageSource& source,
                                       std::string_view only = {});
// One for each locked version that is yanked, and one if a registry could not be asked.
[[nodiscard]] Strings warnings_of_yanks(const Graph& graph, PackageSource& source);

}  // namespace stax
