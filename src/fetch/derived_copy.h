#pragma once

#include "fetch/materialise.h"

// The store keeps a commit's files as they were committed, so that they can be checked against its id. A clone or an
// archive has more: a repository with the tag, expanded placeholders, and the files of Git LFS. A package that uses any
// of those is built from a derived copy that has them.
//
// What cannot be had is a warning and not an error. So a package may have several derived copies, and the store alone
// tells which is the most complete. A copy's name and its key come from the same list of what was added to it.
namespace stax {

// `original` is the package's folder in the store, with its submodules and patches.
[[nodiscard]] DerivedCopy find_derived_copy(const PackagePlan& package, const fs::path& original, const Store& store);
// Makes the most complete copy that it can, and warns of what that lacks.
[[nodiscard]] fs::path make_derived_copy(const PackagePlan& package, const fs::path& original,
                                         const FetchContext& context);

}  // namespace stax
