#include "bazel/starlark.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {

// Bazel reads its files byte by byte, so what is not ASCII needs no escape.
std::string starlark_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') result += '\\';
    result += is_control(c) ? fmt::format("\\{:03o}", static_cast<int>(c)) : std::string(1, c);
  }
  return result + '"';
}

std::string starlark_list(const Strings& items) {
  Strings quoted;
  for (const std::string& item : items) quoted.push_back(starlark_string(item));
  return '[' + join(quoted, ", ") + ']';
}

StarlarkCall::StarlarkCall(std::string_view rule, std::string_view name) : rule_(rule) { text("name", name); }

StarlarkCall& StarlarkCall::text(std::string_view attribute, std::string_view value) {
  arguments_.push_back(fmt::format("{} = {},", attribute, starlark_string(value)));
  return *this;
}

StarlarkCall& StarlarkCall::list(std::string_view attribute, const Strings& items) {
  if (items.empty()) return *this;
  arguments_.push_back(fmt::format("{} = [", attribute));
  for (const std::string& item : items) arguments_.push_back(fmt::format("    {},", starlark_string(item)));
  arguments_.emplace_back("],");
  return *this;
}

StarlarkCall& StarlarkCall::select(std::string_view attribute, const std::map<std::string, std::string>& by_condition) {
  arguments_.push_back(fmt::format("{} = select({{", attribute));
  for (const auto& [condition, value] : by_condition)
    arguments_.push_back(fmt::format("    {}: {},", starlark_string(condition), starlark_string(value)));
  arguments_.emplace_back("}),");
  return *this;
}

StarlarkCall& StarlarkCall::code(std::string_view attribute, std::string_view expression) {
  arguments_.push_back(fmt::format("{} = {},", attribute, expression));
  return *this;
}

StarlarkCall& StarlarkCall::enable(std::string_view attribute) { return code(attribute, "True"); }

StarlarkCall& StarlarkCall::visible(bool to_others) {
  return list("visibility", {to_others ? "//visibility:public" : "//visibility:private"});
}

std::string StarlarkCall::str(std::string_view indent) const {
  std::string call = fmt::format("\n{}{}(\n", indent, rule_);
  for (const std::string& line : arguments_) call += fmt::format("{}    {}\n", indent, line);
  return call + fmt::format("{})\n", indent);
}

std::string without_expansion(std::string_view text) { return replace_all(text, "$", "$$"); }

std::string as_one_word(std::string_view text) {
  // The parenthesis is among them because "$(location" is expanded even after another '$'.
  constexpr std::string_view kSpecial = " '\"\\(";
  std::string word;
  for (const char c : without_expansion(text)) {
    if (kSpecial.find(c) != std::string_view::npos) word += '\\';
    word += c;
  }
  return word;
}

bool fits_a_label(std::string_view path) {
  return std::ranges::none_of(path, [](char c) { return c == ':' || c == '\\' || is_control(c); });
}

}  // namespace stax
