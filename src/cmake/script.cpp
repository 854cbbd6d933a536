#include "cmake/script.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

std::string quoted(std::string_view text) { return is_word(text, "_.:/+-") ? std::string(text) : in_quotes(text); }

bool survives_a_list(std::string_view text) {
  return text.find_first_of(";\\") == std::string_view::npos && text.find("$<") == std::string_view::npos &&
         std::ranges::count(text, '[') == std::ranges::count(text, ']') && std::ranges::none_of(text, is_control);
}

}  // namespace

void CMakeScript::command(std::string_view name, const Strings& arguments, const Strings& more) {
  needs_runtime_ = needs_runtime_ || name.starts_with("_stax_");
  Strings words;
  for (const Strings* list : {&arguments, &more}) std::ranges::transform(*list, std::back_inserter(words), quoted);
  text_ += fmt::format("{}({})\n", name, join(words, " "));
}

void CMakeScript::command_if_any(std::string_view name, const Strings& arguments, const Strings& items) {
  if (!items.empty()) command(name, arguments, items);
}

void CMakeScript::code(std::string_view line) { text_.append(line) += '\n'; }

std::string glob_escaped(std::string_view path) {
  std::string result;
  for (const char c : path) result += c == '[' || c == '*' || c == '?' ? fmt::format("[{}]", c) : std::string(1, c);
  return result;
}

std::string list_item(std::string text) {
  if (!survives_a_list(text)) {
    throw Error(ErrorKind::unusable, fmt::format("CMake cannot carry '{}'", text),
                "use a name without ';', '\\', '$<', control characters or an unpaired square bracket");
  }
  return text;
}

}  // namespace stax
