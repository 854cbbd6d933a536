#include "import/python_statements.h"

#include <algorithm>

#include "base/text.h"
#include "import/findings.h"

namespace stax {
namespace {

int nesting_of(const PythonToken& token) {
  if (token.kind != PythonToken::Kind::sign) return 0;
  return (is_listed("( [ {", token.text) ? 1 : 0) - (is_listed(") ] }", token.text) ? 1 : 0);
}

class PythonScanner {
 public:
  explicit PythonScanner(const fs::path& file) : file_(file), text_(read_project_text(file)) {}

  std::vector<PythonStatement> run() && {
    while (!rest_.empty()) {
      PythonStatement statement{.indent = std::min(rest_.find_first_not_of(" \t"), rest_.size())};
      read_logical_line(statement.tokens);
      if (!statement.tokens.empty()) statements_.push_back(std::move(statement));
    }
    return std::move(statements_);
  }

 private:
  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    line_ += static_cast<std::size_t>(std::ranges::count(taken, '\n'));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  void read_logical_line(std::vector<PythonToken>& tokens) {
    std::vector<std::size_t> open;  // the lines of the brackets
    while (!rest_.empty() && (rest_.front() != '\n' || !open.empty())) {
      if (rest_.front() == '#') {
        take(rest_.find('\n'));
      } else if (contains(" \t\f\n\\", rest_.substr(0, 1))) {
        take(rest_.starts_with("\\\n") ? 2 : 1);
      } else {
        tokens.push_back(read_token());
        const int nesting = nesting_of(tokens.back());
        if (nesting < 0 && open.empty()) throw line_in(file_, line_).error("this bracket closes nothing");
        if (nesting < 0) open.pop_back();
        if (nesting > 0) open.push_back(line_);
      }
    }
    if (!open.empty()) throw line_in(file_, open.back()).error("this bracket is never closed");
    take(1);
  }

  PythonToken read_token() {
    const auto is_of_word = [](char c) { return is_alnum(c) || c == '_' || c == '.'; };
    const auto length = static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_of_word) - rest_.begin());
    const std::string prefix = to_lower(rest_.substr(0, length));
    // The text ends in a newline, so something follows each word.
    if (contains("\"'", rest_.substr(length, 1)) && (length == 0 || is_listed("r u b f rb br rf fr", prefix))) {
      take(length);
      return read_string(contains(prefix, "f"));
    }
    if (length > 0) return {PythonToken::Kind::word, std::string(take(length)), line_};
    const bool is_pair = is_listed("== != <= >= +=", rest_.substr(0, 2));
    return {PythonToken::Kind::sign, std::string(take(is_pair ? 2 : 1)), line_};
  }

  PythonToken read_string(bool is_formatted) {
    PythonToken token{.kind = PythonToken::Kind::literal, .line = line_};
    const std::string_view quote = take(rest_.starts_with(std::string(3, rest_.front())) ? 3 : 1);
    while (!rest_.starts_with(quote)) {
      if (rest_.empty() || (rest_.front() == '\n' && quote.size() == 1))
        throw line_in(file_, token.line).error("this string is never closed");
      token.text += take(rest_.front() == '\\' ? 2 : 1);
    }
    take(quote.size());
    if (is_formatted && contains(token.text, "{")) token.kind = PythonToken::Kind::pattern;
    return token;
  }

  const fs::path& file_;
  std::string text_;
  std::string_view rest_ = text_;
  std::size_t line_ = 1;
  std::vector<PythonStatement> statements_;
};

}  // namespace

std::vector<PythonStatement> read_python_statements(const fs::path& file) { return PythonScanner(file).run(); }

std::vector<PythonTokens> split_tokens(PythonTokens tokens, std::string_view sign) {
  std::vector<PythonTokens> pieces;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t at = 0; at <= tokens.size(); ++at) {
    if (at < tokens.size()) depth += nesting_of(tokens[at]);
    if (at < tokens.size() && (depth > 0 || !tokens[at].is(sign))) continue;
    if (at > start) pieces.push_back(tokens.subspan(start, at - start));
    start = at + 1;
  }
  return pieces;
}

PythonTokens inside_brackets(PythonTokens tokens) {
  int depth = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    depth += nesting_of(tokens[at]);
    if (depth == 0) return at == 0 ? PythonTokens{} : tokens.subspan(1, at - 1);
  }
  return {};
}

std::vector<PythonTokens> items_of_display(PythonTokens tokens) {
  const PythonTokens inside = inside_brackets(tokens);
  const bool is_enclosed = inside.size() + 2 == tokens.size() && nesting_of(tokens.front()) > 0;
  return split_tokens(is_enclosed ? inside : tokens, ",");
}

}  // namespace stax
