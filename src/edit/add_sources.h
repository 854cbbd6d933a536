#pragma once

#include "edit/add.h"
#include "edit/pasted_source.h"

namespace stax {

// For what is no row of the catalogue. Gives the position of each one's entry.
std::vector<std::size_t> add_sources(ManifestEditor& editor, Project& project, const Addition& addition);
// As if the project had no packages. So it takes the newest version, unless one is named.
void append_source(ManifestEditor& editor, Project& project, const PastedSource& pasted);

}  // namespace stax
