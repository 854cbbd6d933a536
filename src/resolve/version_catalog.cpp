#include "resolve/version_catalog.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "base/text.h"
#include "model/yank.h"

namespace stax {

namespace {

constexpr std::size_t kVersionsShown = 30;

bool is_long_number(const TaggedVersion& one) {
  constexpr std::uint64_t kFiveDigits = 10'000;
  return one.version.numbers[0] >= kFiveDigits && one.tag.find('.') == std::string::npos;
}

bool is_dotted(const TaggedVersion& one) { return one.tag.find('.') != std::string::npos || !Version::parse(one.tag); }

// Without a prefix, and without a word such as "-stable".
bool is_plain(const TaggedVersion& one) {
  const bool has_word = one.version.prerelease.empty() && one.tag.find('-') != std::string::npos;
  return !has_word && Version::parse(one.tag);
}

}  // namespace

std::vector<TaggedVersion> versions_among(const Source& source, const Strings& tags) {
  const std::set<std::string> yanked = yanked_among(tags);
  std::vector<TaggedVersion> versions;
  for (const std::string& tag : tags) {
    if (auto version = version_of(source, tag)) versions.push_back({tag, std::move(*version), yanked.contains(tag)});
  }
  if (std::ranges::any_of(versions, is_dotted)) std::erase_if(versions, is_long_number);
  // "25.1" beside "25.1.0" is an alias that may move, so it stays out even when the other is yanked.
  const auto spelling = [](const TaggedVersion& one) {
    const auto core = std::string_view(one.tag).substr(0, one.tag.find_first_of("-_+"));
    return std::tuple(!is_plain(one), -std::ranges::count(core, '.'), one.yanked, std::string_view(one.tag));
  };
  std::ranges::sort(versions, [&](const TaggedVersion& left, const TaggedVersion& right) {
    return left.version != right.version ? left.version < right.version : spelling(left) < spelling(right);
  });
  const auto repeats = std::ranges::unique(versions, {}, &TaggedVersion::version);
  versions.erase(repeats.begin(), repeats.end());
  return versions;
}

std::optional<SeriesVersion> series_version_of(const Source& source, std::string_view tag) {
  if (const auto version = version_of(source, tag)) return SeriesVersion{.version = *version};
  const auto other = std::holds_alternative<GitSource>(source) ? Version::after_prefix(tag) : std::nullopt;
  return other ? std::optional(SeriesVersion{other->first, other->second}) : std::nullopt;
}

std::vector<TaggedVersion> versions_in_series(const Source& source, const Strings& tags, std::string_view prefix) {
  if (prefix.empty()) return versions_among(source, tags);
  std::vector<TaggedVersion> versions;
  for (const std::string& tag : tags) {
    if (!tag.starts_with(prefix)) continue;
    const auto parts = Version::after_prefix(tag);
    const auto version =
        parts && parts->first == prefix ? parts->second : Version::of_tag(tag.substr(prefix.size()), "");
    if (version) versions.push_back({tag, *version});
  }
  std::ranges::stable_sort(versions, {}, &TaggedVersion::version);
  return versions;
}

const TaggedVersion* best_version(const std::vector<TaggedVersion>& versions, Policy::Select select,
                                  const std::function<bool(const Version&)>& fits, bool even_yanked) {
  const TaggedVersion* prerelease = nullptr;
  for (std::size_t i = 0; i < versions.size(); ++i) {
    const TaggedVersion& one = versions[select == Policy::Select::lowest ? i : versions.size() - 1 - i];
    if ((one.yanked && !even_yanked) || !fits(one.version)) continue;
    if (one.version.prerelease.empty()) return &one;
    if (prerelease == nullptr) prerelease = &one;
  }
  return prerelease;
}

std::string list_versions(const std::vector<TaggedVersion>& versions, std::string_view subject) {
  if (versions.empty()) return "none of its tags is a version";
  const std::size_t hidden = versions.size() - std::min(versions.size(), kVersionsShown);
  Strings shown;
  for (const TaggedVersion& one : std::span(versions).subspan(hidden))
    shown.push_back(one.tag + (one.yanked ? " (yanked)" : ""));
  return fmt::format("{} has {}{}", subject, hidden > 0 ? fmt::format("{} older versions, and ", hidden) : "",
                     join(shown, ", "));
}

const std::vector<TaggedVersion>& VersionCatalog::of(const Source& source) {
  std::string origin = origin_of(source);
  if (const auto known = by_origin_.find(origin); known != by_origin_.end()) return known->second;
  return by_origin_.emplace(std::move(origin), versions_among(source, source_.tags(source))).first->second;
}

}  // namespace stax
