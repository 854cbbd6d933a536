#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/file.h"
#include "catalog/row.h"

namespace stax {

// The rows of several catalogues as one. The first row of a name wins, and the built-in catalogue comes last.
class Catalog {
 public:
  // Each folder holds the files of one catalogue.
  explicit Catalog(std::span<const fs::path> folders = {});

  // By a name or an alias, in any letter case. Null if there is none.
  [[nodiscard]] const Row* find(std::string_view name) const;
  // This throws instead, with the nearest names.
  [[nodiscard]] const Row& at(std::string_view name) const;
  // The row that has this repository, or these archives.
  [[nodiscard]] const Row* find_by_source(const Source& source) const;
  // The rows that mention all the words, the best match first. Without words, it gives all by name.
  [[nodiscard]] std::vector<const Row*> search(const Strings& words) const;

 private:
  void add(std::vector<Row> rows);

  std::vector<Row> rows_;
  std::map<std::string, std::size_t> by_name_;  // in lower case, with the aliases
};

}  // namespace stax
