#pragma once

#include <optional>
#include <string>
#include <string_view>

// Bazel 4 has a copy of @platforms built in, which lacks values that today's BUILD files name in their select().
// The hub declares these itself. No platform has them, so those branches are never taken.

namespace stax {

// The hub's name for a label such as "//cpu:wasm32", if it is one of them.
[[nodiscard]] std::optional<std::string> newer_constraint(std::string_view label);
[[nodiscard]] std::string newer_constraint_rules();

}  // namespace stax
