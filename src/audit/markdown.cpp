#include "audit/markdown.h"

#include <fmt/core.h>

#include "base/text.h"

namespace stax {
namespace {

// Hosts limit the length of a description, and one package must not use it up.
constexpr std::size_t kMaxSpanBytes = 200;

std::string cut_short(std::string text) {
  if (text.size() <= kMaxSpanBytes) return text;
  text.resize(kMaxSpanBytes);
  while (!is_utf8(text)) text.pop_back();
  return text + "...";
}

}  // namespace

std::string code_span(std::string_view text) {
  const std::string line = cut_short(printable(replace_all(trim(text), "\n", " ")));
  if (line.empty()) return "";
  std::string fence = "`";
  while (contains(line, fence)) fence += '`';
  return fmt::format("{0}{1}{2}{1}{0}", fence, fence.size() > 1 ? " " : "", line);
}

std::string code_span_in_cell(std::string_view text) {
  // Renderers disagree on whether a backslash before the escape undoes it, so that one is spelled out.
  return replace_all(code_span(replace_all(text, "\\|", "\\x5c|")), "|", "\\|");
}

}  // namespace stax
