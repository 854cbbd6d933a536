#include "buildfiles/call_text.h"

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kLongestCall = 4000;

// `text` starts after the opening bracket.
std::vector<std::string_view> arguments_in(std::string_view text) {
  std::vector<std::string_view> arguments;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t at = 0; at < text.size() && depth >= 0; ++at) {
    depth += (contains("([", text.substr(at, 1)) ? 1 : 0) - (contains(")]", text.substr(at, 1)) ? 1 : 0);
    if (depth >= 0 && (depth > 0 || text[at] != ',')) continue;
    arguments.push_back(trim(text.substr(start, at - start)));
    start = at + 1;
  }
  if (depth >= 0) arguments.push_back(trim(text.substr(start)));
  return arguments;
}

}  // namespace

std::vector<CallText> calls_of(std::string_view function, std::string_view code) {
  std::vector<CallText> calls;
  for (std::size_t at = code.find(function); at != std::string_view::npos; at = code.find(function, at + 1)) {
    const std::string_view rest = trim(code.substr(at + function.size(), kLongestCall));
    const bool is_whole_name = at == 0 || (!is_alnum(code[at - 1]) && code[at - 1] != '_');
    if (is_whole_name && rest.starts_with('(')) calls.push_back({at, arguments_in(rest.substr(1))});
  }
  return calls;
}

std::vector<std::string_view> blocks_around(std::size_t offset, std::string_view code, std::string_view opening,
                                            std::string_view closing) {
  std::vector<std::string_view> open;
  for (std::string_view line : split(code.substr(0, offset), '\n')) {
    line = trim(line);
    const std::string_view first = line.substr(0, line.find_first_of(" \t(;"));
    const std::string_view last = line.substr(line.find_last_of(" \t;") + 1);
    if (is_listed(opening, first) && !is_listed(closing, last)) open.push_back(line);
    if (is_listed(closing, first) && !open.empty()) open.pop_back();
  }
  return open;
}

std::string without_comments(std::string_view code, const Strings& starts) {
  std::string kept;
  for (const std::string_view line : split(code, '\n')) {
    const auto starts_line = [&](const std::string& start) { return trim(line).starts_with(start); };
    if (std::ranges::none_of(starts, starts_line)) kept.append(line).append("\n");
  }
  return kept;
}

}  // namespace stax
