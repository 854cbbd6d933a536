#pragma once

#include <optional>
#include <string>

#include "base/file.h"
#include "format/document.h"

namespace stax {

inline constexpr std::uint64_t kMaxYamlBytes = std::uint64_t{1} << 20U;

// One document, with aliases and merge keys expanded. What is ambiguous is refused by line and cause.
[[nodiscard]] Value parse_yaml(const std::string& bytes, const std::string& file);
// Nothing if there is no such file.
[[nodiscard]] std::optional<Value> read_yaml(const fs::path& file);

}  // namespace stax
