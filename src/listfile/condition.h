#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include <vector>
#include "listfile/variables.h"

namespace stax::listfile {

struct Truth {
  bool value = false;
  bool certain = false;  // else `value` is a guess
};

// As if() reads a constant.
[[nodiscard]] bool is_on(std::string_view text);
[[nodiscard]] bool is_off(std::string_view text);

// Of a version, for comparing it with another.
[[nodiscard]] std::vector<long> numbers_of(std::string_view version);

// Answers a test with one operand, such as EXISTS or TARGET.
using UnaryTest = std::function<Truth(std::string_view test, const Value& operand)>;

[[nodiscard]] Truth evaluate(std::span<const Argument> condition, const Variables& variables, const UnaryTest& test);

}  // namespace stax::listfile
