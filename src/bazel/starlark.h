#pragma once

#include <map>
#include <string>
#include <string_view>

#include "model/description.h"

namespace stax {

// A call of a rule. Names are code, and every value stays the text that it was given.
class StarlarkCall {
 public:
  explicit StarlarkCall(std::string_view function) : rule_(function) {}
  StarlarkCall(std::string_view rule, std::string_view name);

  StarlarkCall& text(std::string_view attribute, std::string_view value);
  // Leaves the attribute out if there are no `items`.
  StarlarkCall& list(std::string_view attribute, const Strings& items);
  StarlarkCall& select(std::string_view attribute, const std::map<std::string, std::string>& by_condition);
  StarlarkCall& code(std::string_view attribute, std::string_view expression);
  StarlarkCall& enable(std::string_view attribute);
  StarlarkCall& visible(bool to_others = true);

  // After an empty line, with `indent` in front of each line.
  [[nodiscard]] std::string str(std::string_view indent = {}) const;

 private:
  std::string_view rule_;
  Strings arguments_;  // line by line
};

[[nodiscard]] std::string starlark_string(std::string_view text);
[[nodiscard]] std::string starlark_list(const Strings& items);

// For an attribute in which Bazel expands "$(VARIABLE)".
[[nodiscard]] std::string without_expansion(std::string_view text);
// For one that Bazel then also splits into words, as a shell does.
[[nodiscard]] std::string as_one_word(std::string_view text);

// Whether a label can name the file at this relative path.
[[nodiscard]] bool fits_a_label(std::string_view path);

}  // namespace stax
