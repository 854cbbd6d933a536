#include "buildfiles/guarded_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>
#include <vector>

#include "base/text.h"
#include "model/description.h"

namespace stax {
namespace {

using Statements = std::vector<std::string_view>;

constexpr std::size_t kMostAliases = 16;

bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(parts, [&](std::string_view part) { return text.find(part) != text.npos; });
}

bool has_name(std::string_view text, std::string_view name) {
  const auto is_in_a_name = [&](std::size_t at) { return at < text.size() && is_word(text.substr(at, 1), "_'/"); };
  for (std::size_t at = text.find(name); at != text.npos; at = text.find(name, at + 1)) {
    if (!is_in_a_name(at - 1) && !is_in_a_name(at + name.size())) return true;
  }
  return false;
}

// Gives the lines without comments, joined while a bracket is open.
Statements statements_of(std::string_view code) {
  Statements statements;
  const char* start = nullptr;
  std::ptrdiff_t depth = 0;
  for (const std::string_view whole : split(code, '\n')) {
    const std::string_view line = trim(split_once(whole, '#').first);
    if (line.empty() || line.starts_with("dnl")) continue;
    if (start == nullptr) start = line.data();
    depth += std::ranges::count(line, '(') + std::ranges::count(line, '[');
    depth -= std::ranges::count(line, ')') + std::ranges::count(line, ']');
    if (depth > 0) continue;
    statements.emplace_back(start, line.data() + line.size());
    start = nullptr;
    depth = 0;
  }
  return statements;
}

// Gives the statements that mention one of the names, with the whole of each block that such a statement opens.
Statements guarded_by(const Strings& names, const Statements& statements) {
  Statements guarded;
  int depth = 0;
  for (const std::string_view statement : statements) {
    const auto is_mentioned = [&](const std::string& name) { return has_name(statement, name); };
    if (depth == 0 && std::ranges::none_of(names, is_mentioned)) continue;
    guarded.push_back(statement);
    const bool opens = statement.starts_with("if ") || statement.starts_with("if(") || statement.starts_with("case ");
    const bool closes = statement.starts_with("endif") || statement == "fi" || statement.ends_with(" fi") ||
                        statement.starts_with("esac");
    if (opens || (depth == 0 && statement.starts_with("elif"))) ++depth;
    if (closes && depth > 0) --depth;
  }
  return guarded;
}

bool changes_a_meson_library(std::string_view statement) {
  if (contains_any(statement, {"executable(", "summary(", "message("})) return false;
  if (contains_any(statement, {"'-D", ".set(", ".set10(", ".set_quoted("})) return true;
  return contains_any(statement, {"+="}) && contains_any(statement, {".c'", ".cc'", ".cpp'", "dependency(", "_dep"});
}

}  // namespace

bool meson_option_changes_a_library(const std::string& option, std::string_view code) {
  const Statements statements = statements_of(code);
  Strings names{fmt::format("get_option('{}')", option)};
  for (const std::string_view statement : statements) {
    const auto [variable, value] = split_once(statement, '=');
    if (is_word(trim(variable), "_") && has_name(value, names.front()) && names.size() < kMostAliases)
      names.emplace_back(trim(variable));
  }
  const Statements guarded = guarded_by(names, statements);
  const auto adds_tests = [](std::string_view text) {
    return text.starts_with("test(") || text.starts_with("subdir('test");
  };
  return std::ranges::none_of(guarded, adds_tests) && std::ranges::any_of(guarded, changes_a_meson_library);
}

bool autoconf_feature_changes_a_library(const std::string& feature, std::string_view configure,
                                        std::string_view makefiles) {
  const Statements guarded = guarded_by({"enable_" + replace_all(feature, "-", "_"),
                                         fmt::format("AC_ARG_ENABLE([{}]", feature), "AC_ARG_ENABLE(" + feature},
                                        statements_of(configure));
  Strings conditionals;
  for (const std::string_view statement : guarded) {
    if (!statement.starts_with("AM_CONDITIONAL(") || conditionals.size() == kMostAliases) continue;
    const std::string_view name = trim(split_once(split_once(statement, '(').second, ',').first);
    conditionals.push_back(replace_all(replace_all(name, "[", ""), "]", ""));
  }
  const Statements rules = guarded_by(conditionals, statements_of(makefiles));
  const auto adds_tests = [](std::string_view rule) {
    return rule.starts_with("TESTS") || rule.starts_with("check_") ||
           (contains_any(rule, {"SUBDIRS"}) && contains_any(rule, {" test"}));
  };
  const auto defines = [](std::string_view statement) { return contains_any(statement, {"AC_DEFINE", " -D", "\"-D"}); };
  const auto adds_to_library = [](std::string_view rule) {
    return contains_any(rule, {"a_SOURCES +=", "a_LIBADD +=", "a_CPPFLAGS +=", "AM_CPPFLAGS += -D"}) &&
           (rule.starts_with("lib") || rule.starts_with("AM_"));
  };
  return std::ranges::none_of(rules, adds_tests) &&
         (std::ranges::any_of(guarded, defines) || std::ranges::any_of(rules, adds_to_library));
}

}  // namespace stax
