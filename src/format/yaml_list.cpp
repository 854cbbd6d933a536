#include "format/yaml_list.h"

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }

// YAML wants a blank there, but the parser is content with the end of a token.
bool may_precede_comment(char c) {
  return is_blank(c) || std::string_view("[]{},\"'").find(c) != std::string_view::npos;
}

// Past blanks and comments.
std::size_t next_token(std::string_view text, std::size_t at) {
  while (at < text.size()) {
    const bool is_comment = text[at] == '#' && (at == 0 || may_precede_comment(text[at - 1]));
    if (!is_comment && !is_blank(text[at])) break;
    at = is_comment ? line_end(text, at) : at + 1;
  }
  return at;
}

// Past one item of a flow list.
std::size_t flow_item_end(std::string_view text, std::size_t at) {
  std::size_t end = at;
  std::size_t depth = 0;
  for (char before = ','; at < text.size(); at = next_token(text, end)) {
    const char c = text[at];
    if (depth == 0 && (c == ',' || c == ']' || c == '}')) break;
    if (c == '[' || c == '{') ++depth;
    if (c == ']' || c == '}') --depth;
    const bool opens_quote = (c == '"' || c == '\'') && std::string_view("[{,:").find(before) != std::string_view::npos;
    end = opens_quote ? past_quoted(text, at).value_or(text.size()) : at + 1;
    before = c;
  }
  return end;
}

ListText scan_flow(std::string_view text, std::size_t bracket) {
  ListText list{.flow = true, .begin = bracket + 1, .end = next_token(text, bracket + 1)};
  while (list.end < text.size() && text[list.end] != ']') {
    ListText::Item& item = list.items.emplace_back(list.end, flow_item_end(text, list.end));
    list.end = next_token(text, item.end);
    if (text.substr(list.end, 1) != ",") break;
    item.comma = list.end;
    list.end = next_token(text, list.end + 1);
  }
  return list;
}

std::vector<ListText::Item> scan_block(std::string_view text, std::size_t first_dash) {
  std::vector<ListText::Item> items;
  const std::size_t column = first_dash - line_start(text, first_dash);
  for (std::size_t at = first_dash; at < text.size(); at = next_token(text, line_end(text, at))) {
    const std::size_t indent = at - line_start(text, at);
    if (indent == column && trim(text.substr(at, 2)) == "-") {
      items.push_back({.begin = at});
    } else if (items.empty() || (indent <= column && text[at] != '}' && text[at] != ']')) {
      break;
    }
    items.back().end = line_end(text, at);
  }
  return items;
}

}  // namespace

std::size_t offset_of(std::string_view text, const Location& where) {
  std::size_t offset = 0;
  for (int line = 1; line < where.line; ++line) offset = next_line(text, offset);
  return std::min(offset + static_cast<std::size_t>(where.column - 1), text.size());
}

std::size_t line_start(std::string_view text, std::size_t offset) {
  const std::size_t previous = text.substr(0, offset).find_last_of("\r\n");
  return previous == std::string_view::npos ? 0 : previous + 1;
}

std::size_t line_end(std::string_view text, std::size_t offset) {
  return std::min(text.find_first_of("\r\n", offset), text.size());
}

std::size_t next_line(std::string_view text, std::size_t offset) {
  const std::size_t end = line_end(text, offset);
  return std::min(end + (text.substr(end, 2) == "\r\n" ? 2 : 1), text.size());
}

std::size_t past_properties(std::string_view text, std::size_t offset) {
  offset = next_token(text, offset);
  while (offset < text.size() && (text[offset] == '&' || text[offset] == '!')) {
    offset = next_token(text, std::min(text.find_first_of(" \t\r\n,]}", offset), text.size()));
  }
  return offset;
}

std::optional<std::size_t> past_quoted(std::string_view text, std::size_t offset) {
  const char quote = text[offset];
  for (std::size_t at = offset + 1; at < text.size(); ++at) {
    const bool escapes = quote == '"' ? text[at] == '\\' : text.substr(at, 2) == "''";
    if (escapes) {
      ++at;
    } else if (text[at] == quote) {
      return at + 1;
    }
  }
  return std::nullopt;
}

ListText scan_list(std::string_view text, std::size_t key) {
  const std::size_t after_colon = text.find(':', key) + 1;
  const std::size_t value = past_properties(text, after_colon);
  if (text.substr(value, 1) == "[") return scan_flow(text, value);
  return {.begin = after_colon, .items = scan_block(text, value)};
}

}  // namespace stax
