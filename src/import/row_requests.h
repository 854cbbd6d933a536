#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "import/library_requests.h"
#include "project/project.h"

// From the words of other tools to those of a row.
namespace stax {

// In any letter case, with hyphens or underscores. Null if it has none.
[[nodiscard]] const Feature* feature_called(std::string_view name, const Row& row);

// What to ask the catalogue for. A version or a feature that has no counterpart is listed.
[[nodiscard]] RowRequest row_request_for(const LibraryRequest& request, const Catalog& catalog, Project& project,
                                         std::vector<Omission>& omissions);

// The range that all its required look-ups ask for. It may be empty.
[[nodiscard]] std::string range_of_lookups(const LibraryRequest& request);

}  // namespace stax
