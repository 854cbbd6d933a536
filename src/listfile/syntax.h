#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// CMake's language, as cmake-language(7) defines it.
namespace stax::listfile {

struct Argument {
  enum class Kind : std::uint8_t { unquoted, quoted, bracket };

  std::string text;  // without its quotes or brackets, and not yet expanded
  Kind kind = Kind::unquoted;
  std::size_t offset = 0;  // of `text` in the file
};

struct Invocation {
  std::string name;                 // in lower case
  std::vector<Argument> arguments;  // an inner parenthesis is an argument of its own
  std::size_t line = 0;
};

// Never fails: CMake is the one to report a syntax error, and what cannot be read is skipped.
[[nodiscard]] std::vector<Invocation> parse(std::string_view text);

// The first command whose arguments or whose block never end. Nothing if there is none.
[[nodiscard]] std::optional<Invocation> first_unended(std::string_view text);

// One argument that stays this text, also in if().
[[nodiscard]] std::string in_quotes(std::string_view text);

}  // namespace stax::listfile
