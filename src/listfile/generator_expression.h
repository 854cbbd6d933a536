#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace stax::listfile {

// What expressions without a parameter give, such as CONFIG, COMPILE_LANGUAGE or CXX_COMPILER_ID.
using GeneratorFacts = std::map<std::string, std::string, std::less<>>;

// The text with its generator expressions evaluated. Nothing if that takes more than the facts, such as a target.
[[nodiscard]] std::optional<std::string> evaluate_generator_expressions(std::string_view text,
                                                                        const GeneratorFacts& facts);

}  // namespace stax::listfile
