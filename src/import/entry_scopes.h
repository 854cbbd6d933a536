#pragma once

#include <cstddef>
#include <map>

#include "edit/draft.h"
#include "import/findings.h"

namespace stax {

// Writes `group`, `platforms` and `tool` into the direct entries at these positions. An indirect entry from `first_new`
// on gets what all its users agree on.
void write_scopes(const std::map<std::size_t, const WantedLibrary*>& added, std::size_t first_new, const Draft& draft,
                  ManifestEditor& editor);

}  // namespace stax
