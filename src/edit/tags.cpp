#include "edit/tags.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "base/text.h"
#include "model/range.h"

namespace stax {
namespace {

// Each costs a download of its last commit.
constexpr std::size_t kMostSeries = 4;
constexpr unsigned kFirstYear = 1990;

// The prefixes of the other series that have a stable version, the longest series first.
Strings other_series(const Source& source, const Strings& tags, std::size_t least_tags) {
  std::map<std::string, std::size_t> lengths;
  for (const std::string& tag : tags) {
    const auto one = series_version_of(source, tag);
    if (one && !one->prefix.empty() && one->version.prerelease.empty()) ++lengths[one->prefix];
  }
  Strings prefixes;
  for (const auto& [prefix, length] : lengths) {
    if (length >= least_tags) prefixes.push_back(prefix);
  }
  std::ranges::stable_sort(prefixes, std::greater(), [&](const std::string& prefix) { return lengths.at(prefix); });
  prefixes.resize(std::min(prefixes.size(), kMostSeries));
  return prefixes;
}

}  // namespace

bool is_range(std::string_view version) {
  return version.find_first_of("^~<>=*| ") != version.npos || version.ends_with(".x");
}

std::optional<TaggedVersion> newest_in_series(Project& project, const Source& source, std::string_view prefix,
                                              const std::string& range) {
  const std::vector<TaggedVersion> versions = versions_in_series(source, project.source().tags(source), prefix);
  const auto wanted = range.empty() ? std::nullopt : std::optional(Range::parse(range));
  const TaggedVersion* newest = best_version(versions, Policy::Select::highest, [&](const Version& version) {
    return wanted ? wanted->fits(version) : version.prerelease.empty();
  });
  return newest != nullptr ? std::optional(*newest) : std::nullopt;
}

std::string newest_series(Project& project, const Source& source) {
  const bool has_own = newest_in_series(project, source, "").has_value();
  // Beside a repository's own versions, a single tag is more likely a bookmark than a release.
  Strings prefixes = other_series(source, project.source().tags(source), has_own ? 2 : 1);
  // So are dates beside numbered versions, such as those of nightly builds.
  const auto has_dates = [&](const std::string& prefix) {
    return newest_in_series(project, source, prefix).value_or(TaggedVersion{}).version.numbers[0] >= kFirstYear;
  };
  if (has_own && !has_dates("")) std::erase_if(prefixes, has_dates);
  if (has_own) prefixes.insert(prefixes.begin(), "");
  if (prefixes.size() < 2) return prefixes.empty() ? "" : prefixes.front();

  std::vector<std::pair<GitSource, Version>> releases;
  for (const std::string& prefix : prefixes) {
    const TaggedVersion last = newest_in_series(project, source, prefix).value_or(TaggedVersion{});
    releases.emplace_back(GitSource{.url = std::get<GitSource>(source).url, .rev = last.tag}, last.version);
    project.source().expect(releases.back().first);
  }
  std::size_t newest = 0;
  for (std::size_t i = 0; i < releases.size(); ++i) {
    releases[i].first.commit = project.source().fetch(releases[i].first).commit;
    const auto age = [&](std::size_t one) {
      return std::tuple(project.git().commit_time(releases[one].first), releases[one].second);
    };
    if (releases[i].first.commit != releases[newest].first.commit && age(i) > age(newest)) newest = i;
  }
  return prefixes[newest];
}

std::string selector_for(Project& project, const Source& source, const std::string& version, std::string_view prefix) {
  if (is_range(version)) {
    static_cast<void>(Range::parse(version));
    return version;
  }
  const Strings& tags = project.source().tags(source);
  if (!Version::parse(version) || std::ranges::count(tags, version) > 0) return version;
  const Range range = Range::parse(version);
  Strings prefixes{std::string(prefix)};
  if (prefix.empty()) append(prefixes, other_series(source, tags, 1));
  for (const std::string& series : prefixes) {
    const std::vector<TaggedVersion> versions = versions_in_series(source, tags, series);
    const TaggedVersion* best = best_version(
        versions, Policy::Select::highest, [&](const Version& one) { return range.fits(one); }, range.is_exact());
    if (best != nullptr) return best->tag;
  }
  throw Error(ErrorKind::absent,
              fmt::format("{} has no version {}\n  {}", origin_of(source), version,
                          list_versions(versions_in_series(source, tags, prefix))),
              "name one that it has");
}

}  // namespace stax
