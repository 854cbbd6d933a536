#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/description.h"

namespace stax {

// What a BUILD, WORKSPACE, MODULE.bazel or .bzl file says without being run. It points into the text. Text that is not
// Starlark gives no error: Bazel will report it.
class StarlarkFile {
 public:
  struct Token {
    enum class Kind : std::uint8_t { word, string, sign };

    Kind kind = Kind::sign;
    std::string_view text;          // of a string: between its quotes, as it is written
    bool starts_statement = false;  // at the top level
  };

  struct Argument {
    std::string_view keyword;
    std::span<const Token> value;

    // Empty unless it is one string.
    [[nodiscard]] std::string_view text() const;
    [[nodiscard]] Strings strings() const;
  };

  // One at the top level.
  struct Call {
    std::string_view function;
    std::string_view assigned_to;
    std::vector<Argument> arguments;

    // One without a value if it is not given.
    [[nodiscard]] Argument operator[](std::string_view keyword) const;
  };

  explicit StarlarkFile(std::string_view text);
  StarlarkFile(const StarlarkFile&) = delete;
  StarlarkFile& operator=(const StarlarkFile&) = delete;
  ~StarlarkFile() = default;

  [[nodiscard]] std::span<const Token> tokens() const noexcept { return tokens_; }
  [[nodiscard]] const std::vector<Call>& calls() const noexcept { return calls_; }
  // By `def` or by an assignment at the top level.
  [[nodiscard]] const std::set<std::string_view>& defined() const noexcept { return defined_; }
  [[nodiscard]] bool loads(std::string_view symbol) const;

 private:
  void read_statement(std::span<const Token> rest);

  std::vector<Token> tokens_;
  std::vector<Call> calls_;
  std::set<std::string_view> defined_;
};

// Changes to a text, each given by a view into it.
class TextEdits {
 public:
  explicit TextEdits(std::string_view text) : text_(text) {}

  // The first change to a part counts.
  void replace(std::string_view part, std::string by);
  [[nodiscard]] std::string result() const;

 private:
  std::string_view text_;
  std::map<std::size_t, std::pair<std::size_t, std::string>> edits_;  // the length and the new text, by offset
};

}  // namespace stax
