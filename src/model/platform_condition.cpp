#include "model/platform_condition.h"

#include <algorithm>

namespace stax {

PlatformCondition PlatformCondition::everywhere() {
  PlatformCondition condition;
  condition.cases_.emplace();
  return condition;
}

PlatformCondition PlatformCondition::through(const Entry& entry, const Platform& built_for) const {
  if (!entry.tool && entry.platforms.empty() && entry.excluded_platforms.empty() && built_for == Platform{})
    return *this;
  PlatformCondition beyond;
  for (Case one : narrowed({built_for}).cases_) {
    one.host_side = one.host_side || entry.tool;
    (one.host_side ? one.not_host : one.not_target)
        .insert(entry.excluded_platforms.begin(), entry.excluded_platforms.end());
    beyond.cases_.insert(std::move(one));
  }
  return entry.platforms.empty() ? beyond : beyond.narrowed(entry.platforms);
}

PlatformCondition PlatformCondition::narrowed(const std::vector<Platform>& platforms) const {
  PlatformCondition narrow;
  for (const Platform& platform : platforms) {
    for (Case one : cases_) {
      Platform& own_side = one.host_side ? one.host : one.target;
      if (const auto common = own_side.intersect(platform)) {
        own_side = *common;
        narrow.cases_.insert(std::move(one));
      }
    }
  }
  return narrow;
}

bool PlatformCondition::Case::shares_a_build_with(const Case& other) const {
  const auto is_left = [](const std::optional<Platform>& common, const std::set<Platform>& ours,
                          const std::set<Platform>& theirs) {
    const auto covers = [&](const Platform& excluded) { return excluded.intersect(*common) == common; };
    return common && std::ranges::none_of(ours, covers) && std::ranges::none_of(theirs, covers);
  };
  return is_left(target.intersect(other.target), not_target, other.not_target) &&
         is_left(host.intersect(other.host), not_host, other.not_host);
}

bool PlatformCondition::meets(const PlatformCondition& other) const {
  return std::ranges::any_of(cases_, [&](const Case& ours) {
    return std::ranges::any_of(other.cases_, [&](const Case& theirs) {
      return ours.host_side == theirs.host_side && ours.shares_a_build_with(theirs);
    });
  });
}

bool PlatformCondition::shares_a_build_with(const PlatformCondition& other) const {
  return std::ranges::any_of(cases_, [&](const Case& ours) {
    return std::ranges::any_of(other.cases_, [&](const Case& theirs) { return ours.shares_a_build_with(theirs); });
  });
}

bool PlatformCondition::only_on_host() const { return std::ranges::all_of(cases_, &Case::host_side); }

}  // namespace stax
