#include "listfile/syntax.h"

#include <algorithm>
#include <optional>

#include "base/text.h"

namespace stax::listfile {
namespace {

bool is_space(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  std::vector<Invocation> run() {
    std::vector<Invocation> invocations;
    while (skip_blanks()) {
      const std::size_t start = at_;
      while (is_alnum(peek()) || peek() == '_') ++at_;
      const std::string_view name = text_.substr(start, at_ - start);
      while (peek() == ' ' || peek() == '\t') ++at_;
      if (!name.empty() && peek() == '(') {
        invocations.push_back({.name = to_lower(name), .arguments = arguments(), .line = line_of(start)});
      } else if (name.empty()) {
        ++at_;
      }
    }
    return invocations;
  }

  [[nodiscard]] bool ends_in_arguments() const { return is_in_arguments_; }

 private:
  [[nodiscard]] char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }

  // Offsets must come in order.
  std::size_t line_of(std::size_t offset) {
    line_ += static_cast<std::size_t>(std::ranges::count(text_.substr(counted_, offset - counted_), '\n'));
    counted_ = offset;
    return line_;
  }

  // Also comments. False at the end of the text.
  bool skip_blanks() {
    while (is_space(peek()) || peek() == '#') {
      if (text_[at_++] == '#' && !bracket()) at_ = std::min(text_.find('\n', at_), text_.size());
    }
    return at_ < text_.size();
  }

  std::optional<Argument> bracket() {
    if (peek() != '[') return std::nullopt;
    const std::size_t open = text_.find_first_not_of('=', at_ + 1);
    if (open == std::string_view::npos || text_[open] != '[') return std::nullopt;
    const std::string close = ']' + std::string(open - at_ - 1, '=') + ']';
    const std::size_t end = std::min(text_.find(close, open + 1), text_.size());
    at_ = end + close.size();
    return Argument{std::string(text_.substr(open + 1, end - open - 1)), Argument::Kind::bracket, open + 1};
  }

  // From an opening quote to its closing one.
  void skip_quoted() {
    for (++at_; at_ < text_.size() && peek() != '"'; ++at_) {
      if (peek() == '\\') ++at_;
    }
  }

  Argument quoted() {
    const std::size_t start = at_ + 1;
    skip_quoted();
    return {std::string(text_.substr(start, at_++ - start)), Argument::Kind::quoted, start};
  }

  Argument unquoted() {
    const std::size_t start = at_;
    for (; at_ < text_.size() && !is_space(peek()) && peek() != '(' && peek() != ')' && peek() != '#'; ++at_) {
      if (peek() == '\\') {
        ++at_;
      } else if (peek() == '"') {
        skip_quoted();  // as in -DNAME="a b"
      }
    }
    return {std::string(text_.substr(start, at_ - start)), Argument::Kind::unquoted, start};
  }

  std::vector<Argument> arguments() {
    std::vector<Argument> result;
    ++at_;
    is_in_arguments_ = true;
    for (std::size_t depth = 1; skip_blanks();) {
      const char next = peek();
      if (next == '(' || next == ')') {
        ++at_;
        depth = next == '(' ? depth + 1 : depth - 1;
        is_in_arguments_ = depth > 0;
        if (!is_in_arguments_) break;
        result.push_back({.text = {next}, .offset = at_ - 1});
      } else if (auto argument = bracket()) {
        result.push_back(std::move(*argument));
      } else {
        result.push_back(next == '"' ? quoted() : unquoted());
      }
    }
    return result;
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
  bool is_in_arguments_ = false;
};

}  // namespace

std::vector<Invocation> parse(std::string_view text) { return Parser(text).run(); }

std::optional<Invocation> first_unended(std::string_view text) {
  Parser parser(text);
  const std::vector<Invocation> invocations = parser.run();
  if (parser.ends_in_arguments()) return invocations.back();
  std::vector<const Invocation*> open;
  for (const Invocation& invocation : invocations) {
    if (is_listed("if foreach while function macro block", invocation.name)) open.push_back(&invocation);
    if (!open.empty() && invocation.name == "end" + open.back()->name) open.pop_back();
  }
  return open.empty() ? std::nullopt : std::optional(*open.back());
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '$' || c == '@') result += '\\';
    result += c;
  }
  return result + '"';
}

}  // namespace stax::listfile
