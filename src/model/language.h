#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string_view>

#include "base/fs.h"

namespace stax {

enum class Language : std::uint8_t { c, cxx, assembly, fortran };
using Languages = std::set<Language>;

// The language of a source that `targets` may list. Nothing for a file that is not compiled, such as a header.
[[nodiscard]] std::optional<Language> language_of(const fs::path& source);

// CMake calls them C, CXX, ASM and Fortran.
[[nodiscard]] std::string_view cmake_name_of(Language language);
[[nodiscard]] std::optional<Language> language_named(std::string_view cmake_name);

}  // namespace stax
