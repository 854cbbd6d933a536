#include "listfile/condition.h"

#include <algorithm>
#include <array>
#include <compare>
#include <cstdlib>

#include "base/text.h"

namespace stax::listfile {
namespace {

constexpr std::size_t kDeepestCondition = 64;

bool is_unary_test(std::string_view word) {
  constexpr std::array kTests{"COMMAND",      "DEFINED",    "EXISTS", "IS_ABSOLUTE",
                              "IS_DIRECTORY", "IS_SYMLINK", "POLICY", "TARGET"};
  return std::ranges::find(kTests, word) != kTests.end();
}

bool is_binary_test(std::string_view word) {
  return word == "MATCHES" || word == "IN_LIST" || word == "IS_NEWER_THAN" ||
         (is_word(word, "_") && (word.ends_with("EQUAL") || word.ends_with("LESS") || word.ends_with("GREATER")));
}

// Only alternatives of plain words are worked out, which is how platforms and compilers are told apart.
Truth matches(std::string_view text, std::string_view pattern) {
  if (!is_word(pattern, "_|^$ -")) return {};
  const std::string anchored = '^' + std::string(text) + '$';
  const auto is_found = [&](std::string_view word) { return anchored.find(word) != std::string::npos; };
  return {std::ranges::any_of(split(pattern, '|'), is_found), true};
}

class Evaluator {
 public:
  Evaluator(std::span<const Argument> condition, const Variables& variables, const UnaryTest& test)
      : variables_(variables), test_(test) {
    for (const Argument& argument : condition) {
      Value value = variables.expand(argument);
      if (argument.kind != Argument::Kind::unquoted) {
        tokens_.push_back({std::move(value), true});
        continue;
      }
      doubtful_ = doubtful_ || !value.certain;
      for (std::string& item : list_items(value.text)) tokens_.push_back({{std::move(item), value.certain}, false});
    }
  }

  Truth run() && {
    const Truth truth = sequence(0);
    return {truth.value, truth.certain && !doubtful_};
  }

 private:
  struct Token {
    Value value;
    bool quoted = false;
  };

  [[nodiscard]] std::string_view keyword() const {
    return at_ < tokens_.size() && !tokens_[at_].quoted ? std::string_view(tokens_[at_].value.text) : "";
  }
  Token take() { return at_ < tokens_.size() ? tokens_[at_++] : Token{unknown_value(), true}; }

  // AND and OR bind alike.
  Truth sequence(std::size_t depth) {
    Truth left = operand(depth);
    while (keyword() == "AND" || keyword() == "OR") {
      const bool decisive = take().value.text == "OR";
      const Truth right = operand(depth);
      const bool decided = (left.certain && left.value == decisive) || (right.certain && right.value == decisive);
      left = {decisive ? left.value || right.value : left.value && right.value,
              decided || (left.certain && right.certain)};
    }
    return left;
  }

  Truth operand(std::size_t depth) {
    if (at_ == tokens_.size() || depth > kDeepestCondition) return {};
    const std::string_view word = keyword();
    const Token first = take();
    if (word == "NOT") {
      const Truth inner = operand(depth + 1);
      return {!inner.value, inner.certain};
    }
    if (word == "(") {
      const Truth inner = sequence(depth + 1);
      take();
      return inner;
    }
    if (is_unary_test(word)) return test_(word, take().value);
    if (!is_binary_test(keyword())) return truth_of(first);
    const std::string test = take().value.text;
    return compare(value_of(first), test, take());
  }

  [[nodiscard]] Truth truth_of(const Token& token) const {
    const std::string& text = token.value.text;
    if (!is_known(text)) return {};
    if (token.quoted || is_on(text) || is_off(text)) return {is_on(text), token.value.certain};
    const Value* value = variables_.find(text);
    return value == nullptr ? Truth{} : Truth{!is_off(value->text), value->certain};
  }

  [[nodiscard]] Value value_of(const Token& token) const {
    if (token.quoted) return token.value;
    if (const Value* value = variables_.find(token.value.text)) return *value;
    // It may be a variable that CMake or one of its modules sets.
    return {token.value.text, token.value.certain && token.value.text.find('_') == std::string::npos};
  }

  [[nodiscard]] Truth compare(const Value& left, std::string_view test, const Token& other) const {
    const Value right = test == "MATCHES" ? other.value : value_of(other);
    if (!is_known(left.text) || !is_known(right.text) || test == "IS_NEWER_THAN") return {};
    const bool certain = left.certain && right.certain;
    if (test == "IN_LIST") return {std::ranges::count(list_items(right.text), left.text) > 0, certain};
    if (test == "MATCHES") {
      const Truth found = matches(left.text, right.text);
      return {found.value, found.certain && certain};
    }
    const bool is_text = test.starts_with("STR") || test.starts_with("PATH");
    const std::strong_ordering order =
        is_text ? left.text <=> right.text : numbers_of(left.text) <=> numbers_of(right.text);
    const char* needed = std::is_lt(order) ? "LESS" : std::is_gt(order) ? "GREATER" : "EQUAL";
    return {test.find(needed) != std::string_view::npos, certain};
  }

  const Variables& variables_;
  const UnaryTest& test_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  bool doubtful_ = false;  // which tokens there are
};

}  // namespace

std::vector<long> numbers_of(std::string_view version) {
  std::vector<long> numbers;
  for (const std::string_view part : split(version, '.'))
    numbers.push_back(std::strtol(std::string(part).c_str(), nullptr, 10));
  numbers.resize(4);
  return numbers;
}

bool is_on(std::string_view text) {
  const std::string upper = to_upper(text);
  const bool is_number = !text.empty() && std::ranges::all_of(text, is_digit);
  return upper == "ON" || upper == "YES" || upper == "TRUE" || upper == "Y" || (is_number && !is_off(text));
}

bool is_off(std::string_view text) {
  const std::string upper = to_upper(text);
  return upper.empty() || upper == "0" || upper == "OFF" || upper == "NO" || upper == "FALSE" || upper == "N" ||
         upper == "IGNORE" || upper.ends_with("NOTFOUND");
}

Truth evaluate(std::span<const Argument> condition, const Variables& variables, const UnaryTest& test) {
  return Evaluator(condition, variables, test).run();
}

}  // namespace stax::listfile
