#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "edit/edit.h"

namespace stax {

// A range or a tag for some entries of a manifest, by their positions.
using Selectors = std::map<std::size_t, std::string>;

// The newest tags that the graph has room for, if those entries had these ranges. Nothing if it has room for none: the
// build then explains the clash.
[[nodiscard]] Selectors newest_that_fit(const Selectors& ranges, const ManifestEditor& edited, Project& project,
                                        bool refresh_all = false);

}  // namespace stax
