#include "model/version.h"

#include <algorithm>
#include <charconv>

#include "base/text.h"

namespace stax {
namespace {

bool is_numeric(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }

// Numbers sort by value, and before words.
std::strong_ordering compare_identifiers(const std::string& left, const std::string& right) {
  if (is_numeric(left) != is_numeric(right)) return is_numeric(right) <=> is_numeric(left);
  if (is_numeric(left) && left.size() != right.size()) return left.size() <=> right.size();
  return left <=> right;
}

}  // namespace

std::optional<Version> Version::parse(std::string_view text) {
  if (text.starts_with('v')) text.remove_prefix(1);
  if (const std::size_t build = text.find_first_of("+_"); build != std::string_view::npos) {
    if (!is_word(text.substr(build + 1), ".-")) return std::nullopt;
    text = text.substr(0, build);
  }
  Version version;
  auto [core, prerelease] = split_once(text, '-');
  if (core.size() < text.size()) {
    for (const std::string_view identifier : split(prerelease, '.')) {
      if (!is_word(identifier, "-")) return std::nullopt;
      version.prerelease.emplace_back(identifier);
    }
  }
  const auto parts = split(core, '.');
  if (parts.size() > version.numbers.size()) return std::nullopt;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::string_view part = parts[i];
    if (!is_numeric(part) || std::from_chars(part.begin(), part.end(), version.numbers.at(i)).ec != std::errc{}) {
      return std::nullopt;
    }
  }
  return version;
}

std::strong_ordering operator<=>(const Version& left, const Version& right) {
  if (left.numbers != right.numbers) return left.numbers <=> right.numbers;
  if (left.prerelease.empty() || right.prerelease.empty()) return left.prerelease.empty() <=> right.prerelease.empty();
  return std::lexicographical_compare_three_way(left.prerelease.begin(), left.prerelease.end(),
                                                right.prerelease.begin(), right.prerelease.end(), compare_identifiers);
}

}  // namespace stax
