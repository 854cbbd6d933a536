#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/file.h"

// Python code as tokens. Nothing is run.
namespace stax {

struct PythonToken {
  enum class Kind : std::uint8_t {
    word,     // a name with its dots, or a number
    literal,  // a string, without its quotes
    pattern,  // an f-string that has fields
    sign,
  };

  Kind kind = Kind::word;
  std::string text;
  std::size_t line = 0;

  [[nodiscard]] bool is(std::string_view code) const {
    return (kind == Kind::word || kind == Kind::sign) && text == code;
  }
};

using PythonTokens = std::span<const PythonToken>;

// A logical line.
struct PythonStatement {
  std::size_t indent = 0;
  std::vector<PythonToken> tokens;
};

// Throws if a string or a bracket is not closed.
[[nodiscard]] std::vector<PythonStatement> read_python_statements(const fs::path& file);

// At each such sign outside all brackets. Empty pieces are left out.
[[nodiscard]] std::vector<PythonTokens> split_tokens(PythonTokens tokens, std::string_view sign);
// What is inside the bracket that it starts with.
[[nodiscard]] PythonTokens inside_brackets(PythonTokens tokens);
// The items of a tuple, a list or a dict, or else just the expression.
[[nodiscard]] std::vector<PythonTokens> items_of_display(PythonTokens tokens);

}  // namespace stax
