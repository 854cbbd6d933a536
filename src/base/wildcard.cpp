#include "base/wildcard.h"

#include <array>
#include <locale>
#include <optional>
#include <utility>

namespace stax {
namespace {

using CharacterClass = std::pair<std::string_view, std::ctype_base::mask>;

constexpr std::array<CharacterClass, 12> kCharacterClasses{{{"[:alnum:]", std::ctype_base::alnum},
                                                            {"[:alpha:]", std::ctype_base::alpha},
                                                            {"[:blank:]", std::ctype_base::blank},
                                                            {"[:cntrl:]", std::ctype_base::cntrl},
                                                            {"[:digit:]", std::ctype_base::digit},
                                                            {"[:graph:]", std::ctype_base::graph},
                                                            {"[:lower:]", std::ctype_base::lower},
                                                            {"[:print:]", std::ctype_base::print},
                                                            {"[:punct:]", std::ctype_base::punct},
                                                            {"[:space:]", std::ctype_base::space},
                                                            {"[:upper:]", std::ctype_base::upper},
                                                            {"[:xdigit:]", std::ctype_base::xdigit}}};

// Takes one character, which a backslash may escape, from a pattern that is not empty. A lone backslash gives none.
std::optional<unsigned char> take_literal(std::string_view& pattern) {
  if (pattern.starts_with('\\')) pattern.remove_prefix(1);
  if (pattern.empty()) return std::nullopt;
  return static_cast<unsigned char>(std::exchange(pattern, pattern.substr(1)).front());
}

// Takes a class, a range or a character from inside brackets, and tells whether it holds `c`.
bool take_set_item(std::string_view& set, char c) {
  for (const auto& [name, mask] : kCharacterClasses) {
    if (!set.starts_with(name)) continue;
    set.remove_prefix(name.size());
    return std::use_facet<std::ctype<char>>(std::locale::classic()).is(mask, c);
  }
  const auto first = take_literal(set);
  auto last = first;
  if (set.size() > 1 && set[0] == '-' && set[1] != ']') {
    set.remove_prefix(1);
    last = take_literal(set);
  }
  return first <= static_cast<unsigned char>(c) && static_cast<unsigned char>(c) <= last;
}

// Takes what stands for one character, and tells whether it matches `c`. A bracket that is never closed means itself.
bool take_one(std::string_view& pattern, char c) {
  if (pattern.starts_with('?')) {
    pattern.remove_prefix(1);
    return true;
  }
  if (pattern.starts_with('[')) {
    const bool is_negated = pattern.starts_with("[!") || pattern.starts_with("[^");
    bool is_in_set = false;
    for (std::string_view set = pattern.substr(is_negated ? 2 : 1); !set.empty();) {
      is_in_set = take_set_item(set, c) || is_in_set;
      if (!set.starts_with(']')) continue;
      pattern = set.substr(1);
      return is_in_set != is_negated;
    }
  }
  return take_literal(pattern) == static_cast<unsigned char>(c);
}

}  // namespace

// After a mismatch, only the last star needs to take one more character.
bool wildcard_matches(std::string_view pattern, std::string_view name) {
  std::optional<std::pair<std::string_view, std::string_view>> after_star;
  while (!name.empty()) {
    if (pattern.starts_with('*')) {
      pattern.remove_prefix(1);
      after_star.emplace(pattern, name);
    } else if (!pattern.empty() && take_one(pattern, name.front())) {
      name.remove_prefix(1);
    } else if (after_star) {
      pattern = after_star->first;
      name = after_star->second = after_star->second.substr(1);
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*') == std::string_view::npos;
}

}  // namespace stax
