#include "listfile/generator_expression.h"

#include <algorithm>
#include <span>
#include <vector>

#include "base/text.h"
#include "listfile/condition.h"

namespace stax::listfile {
namespace {

using Result = std::optional<std::string>;
using Parameters = std::span<const std::string>;

constexpr int kDeepestExpression = 100;

std::string bit(bool value) { return value ? "1" : "0"; }

Result compare(std::string_view name, const std::string& left, const std::string& right) {
  if (name == "STREQUAL") return bit(left == right);
  if (name == "IN_LIST") return bit(std::ranges::count(split(right, ';'), left) > 0);
  if (name == "JOIN") return replace_all(left, ";", right);
  if (name != "EQUAL" && !name.starts_with("VERSION_")) return std::nullopt;
  const auto order = numbers_of(left) <=> numbers_of(right);
  if (std::is_eq(order)) return bit(name.ends_with("EQUAL"));
  return bit(name.starts_with(std::is_lt(order) ? "VERSION_LESS" : "VERSION_GREATER"));
}

Result transform(std::string_view name, const std::string& text) {
  if (name == "1" || name == "BUILD_INTERFACE" || name == "HOST_LINK") return text;
  if (name == "BOOL") return bit(!is_off(text));
  if (name == "NOT") return bit(text == "0");
  if (name == "LOWER_CASE") return to_lower(text);
  if (name == "UPPER_CASE") return to_upper(text);
  return std::nullopt;
}

class ExpressionReader {
 public:
  ExpressionReader(std::string_view text, const GeneratorFacts& facts) : rest_(text), facts_(facts) {}

  // Up to one of the characters of `ends`, which stays.
  Result read(std::string_view ends, int depth = 0) {
    Result text = "";
    while (!rest_.empty() && ends.find(rest_.front()) == std::string_view::npos) {
      const Result piece = skip("$<") ? read_expression(depth + 1) : std::string(1, take());
      text = text && piece ? Result(std::move(*text) + *piece) : std::nullopt;
    }
    return text;
  }

 private:
  char take() {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    return c;
  }

  bool skip(std::string_view mark) {
    const bool is_there = rest_.starts_with(mark);
    if (is_there) rest_.remove_prefix(mark.size());
    return is_there;
  }

  Result read_expression(int depth) {
    if (depth > kDeepestExpression) return std::nullopt;
    const Result name = read(":>", depth);
    std::vector<std::string> parameters;
    bool is_known = true;
    for (bool has_more = skip(":"); has_more; has_more = skip(",")) {
      const Result parameter = read(",>", depth);
      is_known = is_known && parameter;
      parameters.push_back(parameter.value_or(""));
    }
    if (!skip(">") || !name) return std::nullopt;
    if (*name == "0" || *name == "INSTALL_INTERFACE" || *name == "DEVICE_LINK") return "";
    return is_known ? apply(*name, parameters) : std::nullopt;
  }

  [[nodiscard]] Result ask(std::string_view name, Parameters choices) const {
    const auto fact = facts_.find(name);
    if (fact == facts_.end()) return std::nullopt;
    if (choices.empty()) return fact->second;
    return bit(std::ranges::count(choices, to_lower(fact->second), to_lower) > 0);
  }

  [[nodiscard]] Result apply(const std::string& name, Parameters parameters) const {
    if (facts_.contains(name)) return ask(name, parameters);
    if (name == "COMMA") return ",";
    if (name == "SEMICOLON") return ";";
    if (name == "ANGLE-R") return ">";
    if (name == "AND") return bit(std::ranges::count(parameters, "0") == 0);
    if (name == "OR") return bit(std::ranges::count(parameters, "1") > 0);
    if (name == "IF" && parameters.size() == 3) return parameters[parameters[0] == "1" ? 1 : 2];
    if (name.ends_with("_LANG_AND_ID") && parameters.size() > 1) {
      if (ask("COMPILE_LANGUAGE", parameters.first(1)) != "1") return "0";
      return ask(parameters[0] + "_COMPILER_ID", parameters.subspan(1));
    }
    if (Result result = transform(name, join(parameters, ","))) return result;
    return parameters.size() == 2 ? compare(name, parameters[0], parameters[1]) : std::nullopt;
  }

  std::string_view rest_;
  const GeneratorFacts& facts_;
};

}  // namespace

std::optional<std::string> evaluate_generator_expressions(std::string_view text, const GeneratorFacts& facts) {
  return ExpressionReader(text, facts).read("");
}

}  // namespace stax::listfile
