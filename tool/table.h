#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "model/description.h"

namespace stax::tool {

// Rows of equal length, with their columns lined up.
[[nodiscard]] inline std::string table_text(const std::vector<Strings>& rows) {
  std::vector<std::size_t> widths(rows.empty() ? 0 : rows.front().size());
  for (const Strings& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size() + 2);
  }
  std::string text;
  for (const Strings& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) text.append(row[i]).append(widths[i] - row[i].size(), ' ');
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

}  // namespace stax::tool
