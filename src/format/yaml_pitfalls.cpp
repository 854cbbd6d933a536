#include "format/yaml_pitfalls.h"

#include <yaml-cpp/exceptions.h>

#include <algorithm>

#include "base/text.h"
#include "format/yaml_list.h"

namespace stax {
namespace {

constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
constexpr const char* kEscapeAdvice = R"(in double quotes, '\' starts an escape: use single quotes, or '/' in a path)";
constexpr const char* kQuoteAdvice = "put text that starts with '>', '|' or '*' in quotes";

void check_line(std::string_view content, const Location& where) {
  if (content.starts_with('\t')) throw where.error("a tab indents this line", "indent YAML with spaces");
  if (content.starts_with("<<<<<<<")) throw where.error("a merge conflict starts here", "finish the merge");
  if (content.starts_with("```")) throw where.error("this is a Markdown fence", "remove the line");
  const std::string_view after_dash = content.substr(content.starts_with('-') ? 1 : 0);
  const auto [key, rest] = split_once(content, ':');
  const std::string_view after_key = is_word(key, "._-") ? rest : "";
  if (after_dash.starts_with(kNoBreakSpace) || after_key.starts_with(kNoBreakSpace)) {
    throw where.error("this line has a no-break space where YAML needs a plain one", "type its spaces again");
  }
  if (content.starts_with("\xEF\xBB\xBF")) {
    throw where.error("a byte-order mark stands in the middle of the file", "type the start of this line again");
  }
}

bool opens_block(std::string_view content) {
  const std::string_view last_word = content.substr(content.rfind(' ') + 1);
  return last_word.size() <= 3 && (last_word.starts_with('|') || last_word.starts_with('>'));
}

bool is_quoted_windows_path(std::string_view source) {
  const std::string_view start = source.starts_with("\"..") ? source.substr(2) : source.substr(1);
  return source.starts_with('"') && start.starts_with(".\\") && start.size() > 2 &&
         (is_alnum(start[2]) || start[2] == '_');
}

// A dash that is indented too far continues the text of the item above.
void check_list_item(const Value& scalar, std::string_view source) {
  Location where = scalar.where;
  std::size_t read = 0;
  for (std::size_t at = 0; at < source.size() && read < scalar.scalar.size(); at = next_line(source, at)) {
    const std::string_view line = source.substr(at, line_end(source, at) - at);
    if (at > 0 && trim(line).starts_with("- ")) {
      where.column = static_cast<int>(line.find('-')) + 1;
      throw where.error("YAML joins this item to the one above, because it is indented further", "line up the dashes");
    }
    read += trim(line).size() + (at > 0 ? 1 : 0);
    ++where.line;
  }
}

}  // namespace

std::string checked_lines(std::string text, const std::string& file) {
  Location where{.file = file, .line = 0, .column = 1};
  std::size_t block_indent = std::string_view::npos;  // of the line that opened a block of text
  for (std::size_t at = 0; at < text.size(); at = next_line(text, at)) {
    ++where.line;
    const std::span characters(&text[at], line_end(text, at) - at);
    const std::string_view line(characters.data(), characters.size());
    const std::string_view content = trim(line);
    const std::size_t indent = line.find_first_not_of(' ');
    if (indent == std::string_view::npos || indent > block_indent) continue;
    if (content.empty() || content.starts_with('#')) {
      // These tabs indent nothing, but the parser minds them.
      std::ranges::fill(characters.first(std::min(line.find('#'), line.size())), ' ');
    } else {
      check_line(line.substr(indent), where);
      block_indent = opens_block(content) ? indent : std::string_view::npos;
    }
  }
  return text;
}

void check_scalar(const Value& scalar, std::string_view source, bool is_list_item) {
  const Location& where = scalar.where;
  source.remove_prefix(past_properties(source, 0));
  if (source.starts_with('"') || source.starts_with('\'')) {
    if (!past_quoted(source, 0)) throw where.error("this quote is never closed", "end the text with the same quote");
    if (is_quoted_windows_path(source)) throw where.error("YAML does not read this path as it stands", kEscapeAdvice);
  } else if (source.starts_with('>') || source.starts_with('|')) {
    if (scalar.scalar.empty() && source.size() > 1 && is_digit(source[1])) {
      throw where.error("YAML reads this as the start of a block of text", kQuoteAdvice);
    }
  } else if (is_list_item && scalar.scalar.find("- ") != std::string::npos) {
    check_list_item(scalar, source);
  }
  if (!is_utf8(scalar.scalar)) throw where.error("this text is not UTF-8", "save the file as UTF-8");
}

std::string advice_on(std::string_view complaint) {
  using namespace YAML::ErrorMsg;
  if (complaint.starts_with(INVALID_ESCAPE) || complaint == INVALID_HEX) return kEscapeAdvice;
  if (complaint == CHAR_IN_BLOCK || complaint == ALIAS_NOT_FOUND) return kQuoteAdvice;
  return "check the indentation, brackets and quotes up to that point";
}

}  // namespace stax
