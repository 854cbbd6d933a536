#pragma once

#include <set>
#include <string>

#include "model/graph.h"
#include "resolve/package_source.h"

namespace stax {

struct ResolveOptions {
  // Ask the source about nothing that the lock does not decide. The result's lock then has an entry without a digest
  // for each such declaration, and the graph lacks it.
  bool locked_only = false;
  bool refresh_all = false;
  std::set<std::string> refresh;  // the origins to ask anew

  [[nodiscard]] bool refreshes(const std::string& origin) const { return refresh_all || refresh.contains(origin); }
};

// `root` is the project itself, as a local package. The result, and the error if there is one, depend only on the
// arguments and on the source's answers.
[[nodiscard]] Graph resolve(const Package& root, const Lock& lock, PackageSource& source,
                            const ResolveOptions& options = {});

}  // namespace stax
