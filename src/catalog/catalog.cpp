#include "catalog/catalog.h"

#include <algorithm>
#include <tuple>

#include "base/inputs.h"
#include "base/text.h"
#include "catalog/built_in_rows.h"
#include "catalog/row_reader.h"
#include "format/manifest_reader.h"
#include "format/yaml.h"

namespace stax {
namespace {

std::vector<Row> rows_in(const fs::path& folder) {
  std::vector<Row> rows;
  const fs::path top = fs::weakly_canonical(folder);
  for (const std::string& name : list_folder(folder)) {
    const fs::path file = folder / name;
    const bool is_yaml = file.extension() == ".yaml" || file.extension() == ".yml";
    if (!is_yaml || name.starts_with('.') || std::ranges::count(kManifestNames, name) > 0) continue;
    // An error quotes the file, so a fetched link must not lead to one of this machine.
    if (!Inputs().leads_inside(top / name, top))
      throw Error(ErrorKind::invalid_input, file.string() + " leads out of its catalogue", "put the row itself there");
    rows.push_back(parse_row(read_file(file, kMaxYamlBytes).value_or(""), file));
  }
  return rows;
}

std::vector<Row> built_in_rows() {
  std::vector<Row> rows;
  for (const auto& [name, text] : kBuiltInRows)
    rows.emplace_back(parse_row(std::string(text), fs::path("catalog") / name)).is_built_in = true;
  return rows;
}

// The lower, the better. There is nothing if the row does not mention the word.
std::optional<int> rank_of(const Row& row, const std::string& word) {
  const std::string name = to_lower(row.name);
  if (name == word) return 0;
  if (row.is_called(word)) return 1;
  if (name.starts_with(word) || name.starts_with("lib" + word)) return 2;
  if (contains(name, word)) return 3;
  if (contains(to_lower(join(row.aliases, " ")), word)) return 4;
  if (contains(to_lower(row.description), word)) return 5;
  return std::nullopt;
}

}  // namespace

Catalog::Catalog(std::span<const fs::path> folders) {
  for (const fs::path& folder : folders) add(rows_in(folder));
  add(built_in_rows());
}

void Catalog::add(std::vector<Row> rows) {
  // A row that loses its name leaves its aliases to the winner.
  std::vector<std::pair<std::size_t, Strings>> aliases;
  for (Row& row : rows) {
    const auto [known, is_new] = by_name_.emplace(to_lower(row.name), rows_.size());
    aliases.emplace_back(known->second, row.aliases);
    if (is_new) rows_.push_back(std::move(row));
  }
  for (const auto& [index, names] : aliases) {
    for (const std::string& name : names) {
      if (by_name_.emplace(to_lower(name), index).second) add_unique(rows_[index].aliases, {name});
    }
  }
}

const Row* Catalog::find(std::string_view name) const {
  const auto found = by_name_.find(to_lower(name));
  return found == by_name_.end() ? nullptr : &rows_[found->second];
}

const Row& Catalog::at(std::string_view name) const {
  if (const Row* row = find(name)) return *row;
  Strings names;
  for (const Row& row : rows_) names.push_back(row.name);
  throw unknown_name("library in the catalogue", name, names);
}

const Row* Catalog::find_by_source(const Source& source) const {
  const auto found = std::ranges::find_if(rows_, [origin = to_lower(origin_of(source))](const Row& row) {
    return row.source && to_lower(origin_of(*row.source)) == origin;
  });
  return found == rows_.end() ? nullptr : &*found;
}

std::vector<const Row*> Catalog::search(const Strings& words) const {
  std::vector<std::tuple<int, std::string_view, const Row*>> ranked;
  for (const Row& row : rows_) {
    std::optional<int> sum = 0;
    for (const std::string& word : words) {
      const auto rank = rank_of(row, to_lower(word));
      sum = sum && rank ? std::optional(*sum + *rank) : std::nullopt;
    }
    if (sum) ranked.emplace_back(*sum, row.name, &row);
  }
  std::ranges::sort(ranked);
  std::vector<const Row*> rows;
  rows.reserve(ranked.size());
  for (const auto& [rank, name, row] : ranked) rows.push_back(row);
  return rows;
}

}  // namespace stax
