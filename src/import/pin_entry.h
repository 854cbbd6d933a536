#pragma once

#include <vector>

#include "catalog/row.h"
#include "import/findings.h"
#include "project/project.h"

namespace stax {

// It fetches the pin, since only its files tell which variables are its options, and whether there is a build.
[[nodiscard]] Value entry_for_pin(const WantedLibrary& pin, Project& project, std::vector<Omission>& omissions);

// The keys of the row that suit that entry. `needs` asks for rows.
[[nodiscard]] Value row_keys_for_pin(const Row& row, const WantedLibrary& pin, const Value& entry);

}  // namespace stax
