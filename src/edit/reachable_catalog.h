#pragma once

#include <optional>
#include <string_view>

#include "catalog/catalog.h"
#include "project/project.h"

namespace stax {

// For an edit that can do without rows. If a catalogue cannot be fetched, it warns of `consequence` and gives nothing.
// The other catalogues do not stand in, since a private name would then turn into a public library.
[[nodiscard]] std::optional<Catalog> open_catalog_if_reachable(Project& project, std::string_view consequence);

}  // namespace stax
