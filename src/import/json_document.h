#pragma once

#include <string_view>

#include "base/file.h"
#include "format/document.h"

// JSON that people type. Each value knows its line.
namespace stax {

[[nodiscard]] Value read_json_object(const fs::path& file);

// Throws unless it is of this kind.
[[nodiscard]] Value expect_json(const Value& value, Value::Kind kind);
// An empty one of this kind if the object has no such member.
[[nodiscard]] Value json_member(const Value& object, std::string_view key, Value::Kind kind);

}  // namespace stax
