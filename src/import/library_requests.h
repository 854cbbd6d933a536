#pragma once

#include <string>
#include <vector>

#include "catalog/catalog.h"
#include "import/findings.h"

namespace stax {

// All that a project's files say about one library.
struct LibraryRequest {
  WantedLibrary wanted;  // the place that says most, with what the others add to it
  const Row* row = nullptr;
  std::vector<WantedLibrary> lookups;  // all the ways in which the build asks for it

  [[nodiscard]] bool is_needed() const { return wanted.demand >= WantedLibrary::Demand::declared; }
  [[nodiscard]] Omission omission(std::string reason) const { return {wanted.where, wanted.name, std::move(reason)}; }
};

[[nodiscard]] BuildLookup lookup_for(const WantedLibrary& wanted);
// The row of this very repository, or of its releases. Null if there is none.
[[nodiscard]] const Row* row_of_pin(const WantedLibrary& pin, const Catalog& catalog);

// What has to give way to another place is listed in `omissions`.
[[nodiscard]] std::vector<LibraryRequest> merge_requests(const Findings& findings, const Catalog& catalog,
                                                         std::vector<Omission>& omissions);

}  // namespace stax
