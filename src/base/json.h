#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace stax {

// Objects keep their keys sorted, which makes the output canonical.
using Json = nlohmann::json;

// Throws an Error that calls the text `what` if it is not JSON or is nested more than 64 levels deep.
[[nodiscard]] Json parse_json(std::string_view text, std::string_view what);

// Null if `object` has no such member, or is no object.
[[nodiscard]] const Json& member(const Json& object, std::string_view key);

[[nodiscard]] std::string compact_json(const Json& value);
// One value a line, and a final newline.
[[nodiscard]] std::string pretty_json(const Json& value);

}  // namespace stax
