#pragma once

#include "edit/add.h"

namespace stax {

// For what is no row of the catalogue. Gives the position of each one's entry.
std::vector<std::size_t> add_sources(ManifestEditor& editor, Project& project, const Addition& addition);

}  // namespace stax
