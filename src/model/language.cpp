#include "model/language.h"

#include <algorithm>
#include <array>

namespace stax {
namespace {

constexpr std::array<std::string_view, 4> kCMakeLanguages{"C", "CXX", "ASM", "Fortran"};

}  // namespace

std::optional<Language> language_of(const fs::path& source) {
  const fs::path ending = source.extension();
  if (ending == ".c") return Language::c;
  if (ending == ".s" || ending == ".S") return Language::assembly;
  const bool is_cxx = ending == ".cc" || ending == ".cpp" || ending == ".cxx" || ending == ".c++" || ending == ".C";
  return is_cxx ? std::optional(Language::cxx) : std::nullopt;
}

std::string_view cmake_name_of(Language language) { return kCMakeLanguages.at(static_cast<std::size_t>(language)); }

std::optional<Language> language_named(std::string_view cmake_name) {
  const auto* found = std::ranges::find(kCMakeLanguages, cmake_name);
  if (found == kCMakeLanguages.end()) return std::nullopt;
  return static_cast<Language>(found - kCMakeLanguages.begin());
}

}  // namespace stax
