#pragma once

#include "catalog/catalog.h"
#include "edit/pasted_source.h"
#include "project/project.h"

// The entry that `stax add --no-deps` would write if the project had no packages. Nothing is saved.
namespace stax {

[[nodiscard]] Entry lone_entry(const RowRequest& request, const Catalog& catalog, Project& project);
[[nodiscard]] Entry lone_entry(const PastedSource& pasted, Project& project);

}  // namespace stax
