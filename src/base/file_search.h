#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/file.h"

// For files that may be too large to read whole, such as libraries.
namespace stax {

// Where `text` starts, in ascending order.
[[nodiscard]] std::vector<std::uint64_t> find_in_file(const fs::path& file, std::string_view text);
// Fewer bytes if the file ends first.
[[nodiscard]] std::string read_part(const fs::path& file, std::uint64_t offset, std::size_t size);
// Only for a file that nobody else sees yet.
void overwrite_part(const fs::path& file, std::uint64_t offset, std::string_view bytes);

}  // namespace stax
