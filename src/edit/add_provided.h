#pragma once

#include "edit/draft.h"

namespace stax {

// Writes the entry for a library of the machine, with what its row knows of its names and its system packages. Gives
// its position. The version of the request is a range.
std::size_t add_provided(ManifestEditor& editor, Project& project, const Catalog& catalog, const RowRequest& request,
                         const std::string& as);

}  // namespace stax
