#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/location.h"

// Where things stand in the text of valid YAML. The parser tells where a value starts, but not where it ends.
namespace stax {

[[nodiscard]] std::size_t offset_of(std::string_view text, const Location& where);
[[nodiscard]] std::size_t line_start(std::string_view text, std::size_t offset);
// Where the line's break stands, and what follows it.
[[nodiscard]] std::size_t line_end(std::string_view text, std::size_t offset);
[[nodiscard]] std::size_t next_line(std::string_view text, std::size_t offset);
// Past blanks, comments, an anchor and a tag.
[[nodiscard]] std::size_t past_properties(std::string_view text, std::size_t offset);
// Nothing if the quote at this offset is never closed.
[[nodiscard]] std::optional<std::size_t> past_quoted(std::string_view text, std::size_t offset);

struct ListText {
  struct Item {
    std::size_t begin = 0;  // in a block, at its dash
    std::size_t end = 0;
    std::size_t comma = std::string::npos;  // that follows it
  };

  bool flow = false;
  std::size_t begin = 0;  // after the bracket, or in a block after the key's colon
  std::size_t end = 0;    // at the closing bracket
  std::vector<Item> items;
};

// The list under the key that starts at this offset.
[[nodiscard]] ListText scan_list(std::string_view text, std::size_t key);

}  // namespace stax
