#include "model/version.h"

#include <algorithm>
#include <charconv>

#include "base/text.h"
#include "model/description.h"

namespace stax {
namespace {

bool is_numeric(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }

// Numbers sort by value, and before words.
std::strong_ordering compare_identifiers(const std::string& left, const std::string& right) {
  if (is_numeric(left) != is_numeric(right)) return is_numeric(right) <=> is_numeric(left);
  if (is_numeric(left) && left.size() != right.size()) return left.size() <=> right.size();
  return left <=> right;
}

bool is_date(std::string_view text) {
  const auto parts = split(text, '-');
  return text.size() == 10 && parts.size() == 3 && parts[0].size() == 4 && parts[1].size() == 2 &&
         std::ranges::all_of(parts, is_numeric);
}

bool means_stable(std::string_view word) {
  return std::ranges::count(Strings{"stable", "release", "final"}, to_lower(word)) > 0;
}

// What follows the last number without a dash: "w" in 1.1.1w, or "rc1" in 1.0rc1.
bool take_suffix(std::string_view suffix, Version& version) {
  const std::string_view word = suffix.substr(0, suffix.find_first_of("0123456789"));
  const std::string_view number = suffix.substr(word.size());
  const bool is_letter = (word.size() == 1 || (word.size() == 2 && word[0] == 'z')) && is_lower(word.back());
  if (is_letter && number.empty()) {
    version.letter = word;
    return true;
  }
  if (std::ranges::count(Strings{"a", "b", "alpha", "beta", "pre", "rc"}, to_lower(word)) == 0) return false;
  version.prerelease.insert(version.prerelease.begin(), std::string(suffix));
  return number.empty() || is_numeric(number);
}

bool take_numbers(std::string_view core, Version& version) {
  const auto parts = split(core, '.');
  if (parts.size() > version.numbers.size() + 1) return false;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::uint64_t& number = i < version.numbers.size() ? version.numbers.at(i) : version.tweak;
    const auto [end, error] = std::from_chars(parts[i].begin(), parts[i].end(), number);
    if (error != std::errc{}) return false;
    // After a single number, a letter more likely belongs to a commit.
    if (end != parts[i].end()) return i > 0 && i + 1 == parts.size() && take_suffix({end, parts[i].end()}, version);
  }
  return true;
}

// The same for c-ares and cares, or libpng and PNG.
std::string comparable(std::string_view name) {
  std::string plain = to_lower(name);
  std::erase_if(plain, [](char c) { return !is_alnum(c); });
  return plain.size() > 3 && plain.starts_with("lib") ? plain.substr(3) : plain;
}

// Any other prefix may mark the releases of something else, such as the documentation.
bool is_release_prefix(std::string_view prefix, std::string_view project) {
  const std::string own = comparable(project);
  std::string rest = comparable(prefix);
  if (rest.starts_with(own)) rest.erase(0, own.size());
  return std::ranges::count(Strings{"", "r", "rel", "release", "releases", "v", "ver", "version"}, rest) > 0;
}

// "8.5.0-rc1" for "8_5_0_rc1". Empty unless it starts with two numbers: lz4's "r131" is older than its v1.9.
std::string with_dots(std::string_view text) {
  const std::size_t first = text.find_first_not_of("0123456789");
  if (first == text.npos || first + 1 == text.size() || !is_digit(text[first + 1])) return "";
  const char separator = text[first];
  if (separator == '.') return std::string(text);
  if (separator != '_' && separator != '-') return "";
  std::string dotted(text);
  bool is_in_numbers = true;
  for (std::size_t i = first; i + 1 < dotted.size(); ++i) {
    if (dotted[i] != separator && dotted[i] != '-') continue;
    is_in_numbers = is_in_numbers && dotted[i] == separator && is_digit(dotted[i + 1]);
    dotted[i] = is_in_numbers ? '.' : '-';
  }
  return dotted;
}

}  // namespace

std::optional<Version> Version::parse(std::string_view text) {
  if (text.starts_with('v')) text.remove_prefix(1);
  if (is_date(text)) return parse(with_dots(text));
  if (const std::size_t build = text.find_first_of("+_"); build != std::string_view::npos) {
    if (!is_word(text.substr(build + 1), ".-")) return std::nullopt;
    text = text.substr(0, build);
  }
  Version version;
  auto [core, prerelease] = split_once(text, '-');
  if (core.size() < text.size() && !means_stable(prerelease)) {
    for (const std::string_view identifier : split(prerelease, '.')) {
      if (!is_word(identifier, "-")) return std::nullopt;
      version.prerelease.emplace_back(identifier);
    }
  }
  return take_numbers(core, version) ? std::optional(std::move(version)) : std::nullopt;
}

std::optional<Version> Version::of_tag(std::string_view tag, std::string_view project) {
  if (auto version = parse(tag)) return version;
  // The name may hold digits, as in pcre2-10.42.
  for (std::size_t at = 0; at < tag.size(); ++at) {
    if (!is_digit(tag[at]) || (at > 0 && is_digit(tag[at - 1]))) continue;
    if (!is_release_prefix(tag.substr(0, at), project)) continue;
    const bool is_in_name = comparable(project).starts_with(comparable(tag.substr(0, at + 1))) && at > 0;
    if (auto version = is_in_name ? std::nullopt : parse(with_dots(tag.substr(at)))) return version;
  }
  return std::nullopt;
}

std::optional<std::pair<std::string, Version>> Version::after_prefix(std::string_view tag) {
  for (std::size_t at = 1; at < tag.size(); ++at) {
    if (!is_digit(tag[at]) || is_digit(tag[at - 1])) continue;
    if (auto version = parse(with_dots(tag.substr(at)))) return std::pair(std::string(tag.substr(0, at)), *version);
  }
  return std::nullopt;
}

std::strong_ordering operator<=>(const Version& left, const Version& right) {
  if (left.numbers != right.numbers) return left.numbers <=> right.numbers;
  if (left.tweak != right.tweak) return left.tweak <=> right.tweak;
  if (left.letter != right.letter) return left.letter <=> right.letter;
  if (left.prerelease.empty() || right.prerelease.empty()) return left.prerelease.empty() <=> right.prerelease.empty();
  return std::lexicographical_compare_three_way(left.prerelease.begin(), left.prerelease.end(),
                                                right.prerelease.begin(), right.prerelease.end(), compare_identifiers);
}

}  // namespace stax
