#include "bazel/starlark_file.h"

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

using Token = StarlarkFile::Token;

bool is_sign(const Token& token, std::string_view signs) {
  return token.kind == Token::Kind::sign && token.text.size() == 1 && signs.find(token.text) != signs.npos;
}

int change_of_depth(const Token& token) {
  if (is_sign(token, "([{")) return 1;
  return is_sign(token, ")]}") ? -1 : 0;
}

// Takes it from the start of `rest`.
Token take_token(std::string_view& rest) {
  const auto take = [&](Token::Kind kind, std::size_t length, std::size_t quotes = 0) {
    const Token token{.kind = kind, .text = rest.substr(quotes, length - quotes)};
    rest.remove_prefix(std::min(length + quotes, rest.size()));
    return token;
  };
  if (rest.front() == '"' || rest.front() == '\'') {
    const std::string triple(3, rest.front());
    const std::string_view quote = rest.substr(0, rest.starts_with(triple) ? 3 : 1);
    std::size_t end = quote.size();
    while (end < rest.size() && !rest.substr(end).starts_with(quote)) end += rest[end] == '\\' ? 2U : 1U;
    return take(Token::Kind::string, end, quote.size());
  }
  const auto end = std::ranges::find_if(rest, [](char c) { return !is_alnum(c) && c != '_'; });
  if (end != rest.begin()) return take(Token::Kind::word, static_cast<std::size_t>(end - rest.begin()));
  return take(Token::Kind::sign, rest.starts_with("==") ? 2 : 1);
}

std::vector<Token> tokens_of(std::string_view rest) {
  std::vector<Token> tokens;
  int depth = 0;
  for (bool is_first_column = true; !rest.empty();) {
    if (rest.front() == '#') {
      rest.remove_prefix(std::min(rest.find('\n'), rest.size()));
    } else if (rest.front() == ' ' || is_control(rest.front())) {
      is_first_column = rest.front() == '\n';
      rest.remove_prefix(1);
    } else {
      Token& token = tokens.emplace_back(take_token(rest));
      token.starts_statement = std::exchange(is_first_column, false) && depth == 0;
      depth += change_of_depth(token);
    }
  }
  return tokens;
}

// `rest` starts after the opening parenthesis.
std::vector<StarlarkFile::Argument> arguments_of(std::span<const Token> rest) {
  std::vector<StarlarkFile::Argument> arguments;
  int depth = 0;
  for (std::size_t start = 0, i = 0; i < rest.size() && depth >= 0; ++i) {
    depth += change_of_depth(rest[i]);
    if (depth > 0 || (depth == 0 && !is_sign(rest[i], ","))) continue;
    const auto value = rest.subspan(start, i - start);
    if (value.size() > 2 && is_sign(value[1], "=")) {
      arguments.push_back({.keyword = value.front().text, .value = value.subspan(2)});
    } else if (!value.empty()) {
      arguments.push_back({.value = value});
    }
    start = i + 1;
  }
  return arguments;
}

}  // namespace

std::string_view StarlarkFile::Argument::text() const {
  return value.size() == 1 && value.front().kind == Token::Kind::string ? value.front().text : "";
}

Strings StarlarkFile::Argument::strings() const {
  Strings found;
  for (const Token& token : value) {
    if (token.kind == Token::Kind::string) found.emplace_back(token.text);
  }
  return found;
}

StarlarkFile::Argument StarlarkFile::Call::operator[](std::string_view keyword) const {
  const auto found = std::ranges::find(arguments, keyword, &Argument::keyword);
  return found == arguments.end() ? Argument{} : *found;
}

StarlarkFile::StarlarkFile(std::string_view text) : tokens_(tokens_of(text)) {
  for (std::size_t i = 0; i + 1 < tokens_.size(); ++i) {
    if (tokens_[i].starts_statement && tokens_[i].kind == Token::Kind::word) read_statement(tokens().subspan(i));
  }
}

void StarlarkFile::read_statement(std::span<const Token> rest) {
  if (rest[0].text == "def") {
    defined_.insert(rest[1].text);
    return;
  }
  Call call;
  if (is_sign(rest[1], "=")) {
    defined_.insert(call.assigned_to = rest[0].text);
    rest = rest.subspan(2);
  }
  if (rest.size() < 2 || rest[0].kind != Token::Kind::word || !is_sign(rest[1], "(")) return;
  call.function = rest[0].text;
  call.arguments = arguments_of(rest.subspan(2));
  calls_.push_back(std::move(call));
}

bool StarlarkFile::loads(std::string_view symbol) const {
  return std::ranges::any_of(calls_, [&](const Call& call) {
    return call.function == "load" && std::ranges::any_of(call.arguments, [&](const Argument& argument) {
             return (argument.keyword.empty() ? argument.text() : argument.keyword) == symbol;
           });
  });
}

void TextEdits::replace(std::string_view part, std::string by) {
  edits_.insert({static_cast<std::size_t>(part.data() - text_.data()), {part.size(), std::move(by)}});
}

std::string TextEdits::result() const {
  std::string result;
  std::size_t done = 0;
  for (const auto& [offset, edit] : edits_) {
    if (offset < done) continue;
    result.append(text_.substr(done, offset - done)).append(edit.second);
    done = offset + edit.first;
  }
  return result.append(text_.substr(done));
}

}  // namespace stax
