#pragma once

#include <span>
#include <string>
#include <string_view>

#include "listfile/variables.h"

namespace stax::listfile {

// A command with its arguments expanded.
struct Call {
  std::string_view name;
  Words arguments;
  bool certain = true;  // that it runs, and with these arguments
  bool likely = true;   // that it runs
  std::string_view file;
  std::size_t line = 0;

  // Empty if there is none.
  [[nodiscard]] const std::string& at(std::size_t index) const;
  [[nodiscard]] std::span<const std::string> from(std::size_t index) const;
  [[nodiscard]] bool has(std::string_view keyword) const;
  [[nodiscard]] const std::string& after(std::string_view keyword) const;
  // From the argument at `index` to the next that is written like a keyword.
  [[nodiscard]] Words up_to_keyword(std::size_t index) const;
  [[nodiscard]] Words all_after(std::string_view keyword) const;
};

// Does to the variables what set(), list(), string() and the like would. A result that is not worked out is unknown.
void apply(const Call& call, Variables& variables);

}  // namespace stax::listfile
