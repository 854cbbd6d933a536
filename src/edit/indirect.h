#pragma once

#include <span>

#include "edit/draft.h"

// Entries with `indirect: true` are there only for the packages that need them.
namespace stax {

// The entries at these positions are new. Each takes the place of an indirect entry of the same library.
void replace_indirect(ManifestEditor& editor, Project& project, const Catalog& catalog,
                      std::span<const std::size_t> added);

// Removes these entries, and the indirect ones that nothing needs any more. One that others name under `needs` stays,
// as an indirect one.
void remove_with_indirect(ManifestEditor& editor, Project& project, std::span<const std::size_t> removed);

// Puts the entries at these positions into the groups. An indirect entry is then in the groups of those that need it.
void assign_groups(ManifestEditor& editor, Project& project, std::span<const std::size_t> positions,
                   const Strings& groups);

}  // namespace stax
