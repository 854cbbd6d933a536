#pragma once

#include <vector>

#include "edit/draft.h"
#include "import/library_requests.h"

// No build reads a catalogue. So an entry must itself answer to the names by which the project asks for it.
namespace stax {

// The entry that is this library, whatever its source.
[[nodiscard]] std::optional<std::size_t> position_of_library(const LibraryRequest& request, const Draft& draft,
                                                             const Catalog& catalog);

// Writes `cmake.package` if one of the look-ups needs it. It lists the others that stay unanswered.
void answer_lookups(const LibraryRequest& request, std::size_t position, const Draft& draft, ManifestEditor& editor,
                    std::vector<Omission>& omissions);

// vcpkg makes up targets for libraries that export none. A described target gets such a name as an alias, and the
// others are listed.
void answer_vcpkg_target(const LinkedName& link, const Draft& draft, const Catalog& catalog, ManifestEditor& editor,
                         std::vector<Omission>& omissions);

}  // namespace stax
