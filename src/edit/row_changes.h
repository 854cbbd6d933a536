#pragma once

#include <optional>
#include <string>

#include "catalog/catalog.h"
#include "edit/draft.h"

namespace stax {

// The version of the row's library that a source stands for.
[[nodiscard]] std::optional<Version> version_in_row(const Row& row, const Source& source);
// The row that an entry has come from, or could have. Null if there is none.
[[nodiscard]] const Row* row_of(const Entry& entry, const Catalog& catalog);

// Warns if the row has keys for the entry's version that the entry lacks, or had some for the version `before` that
// it still has.
void warn_of_other_keys(std::size_t position, const Source& before, const ManifestEditor& editor,
                        const Catalog& catalog, Project& project);

}  // namespace stax
