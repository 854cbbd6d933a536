#include "resolve/version_catalog.h"

#include <algorithm>
#include <tuple>

#include "model/yank.h"

namespace stax {

std::vector<TaggedVersion> versions_among(const Strings& tags) {
  const std::set<std::string> yanked = yanked_among(tags);
  std::vector<TaggedVersion> versions;
  for (const std::string& tag : tags) {
    if (auto version = Version::parse(tag)) versions.push_back({tag, std::move(*version), yanked.contains(tag)});
  }
  // "25.1" beside "25.1.0" is an alias that may move, so it stays out even when the other is yanked.
  const auto spelling = [](const TaggedVersion& one) {
    const auto core = std::string_view(one.tag).substr(0, one.tag.find_first_of("-_+"));
    return std::tuple(-std::ranges::count(core, '.'), one.yanked, std::string_view(one.tag));
  };
  std::ranges::sort(versions, [&](const TaggedVersion& left, const TaggedVersion& right) {
    return left.version != right.version ? left.version < right.version : spelling(left) < spelling(right);
  });
  const auto repeats = std::ranges::unique(versions, {}, &TaggedVersion::version);
  versions.erase(repeats.begin(), repeats.end());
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

const std::vector<TaggedVersion>& VersionCatalog::of(const Source& source) {
  std::string origin = origin_of(source);
  if (const auto known = by_origin_.find(origin); known != by_origin_.end()) return known->second;
  return by_origin_.emplace(std::move(origin), versions_among(source_.tags(source))).first->second;
}

}  // namespace stax
