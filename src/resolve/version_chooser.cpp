#include "resolve/version_chooser.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

namespace stax {
namespace {

// Splits the groups into the sets that can meet in one build.
std::vector<Ruling> by_build(std::vector<Ruling::Group> groups) {
  std::vector<std::pair<PlatformCondition, Ruling>> sets;
  for (Ruling::Group& group : groups) {
    std::pair<PlatformCondition, Ruling> joined{group.condition, {}};
    for (auto set = sets.begin(); set != sets.end();) {
      if (!set->first.meets(group.condition)) {
        ++set;
        continue;
      }
      joined.first.add(set->first);
      if (joined.second.groups.empty()) std::swap(joined.second, set->second);
      std::ranges::move(set->second.groups, std::back_inserter(joined.second.groups));
      set = sets.erase(set);
    }
    joined.second.groups.push_back(std::move(group));
    sets.push_back(std::move(joined));
  }
  std::vector<Ruling> rulings;
  rulings.reserve(sets.size());
  for (auto& set : sets) rulings.push_back(std::move(set.second));
  return rulings;
}

}  // namespace

bool Ruling::is_relaxed(const Policy& policy) const {
  if (policy.versions != Policy::Versions::duplicate) return !selection.outvoted.empty();
  std::set<const Package*> packages;
  for (const Group& group : groups) {
    for (const Use* use : group.uses) {
      if (use->got != nullptr) packages.insert(use->got->place.package);
    }
  }
  return packages.size() > 1;
}

Strings Ruling::warnings(const Activations& paths) const {
  Strings warnings;
  for (const std::size_t i : selection.outvoted) {
    std::set<const Entry*> seen;
    for (const Use* use : groups[i].uses) {
      if (!seen.insert(use->requirement->entry).second) continue;
      const Choice& winner = *selection.choices[i];
      warnings.push_back(fmt::format("{} gives way to {}, which has priority", paths.path(*use->requirement),
                                     winner.resolved().empty() ? winner.commit : winner.resolved()));
    }
  }
  return warnings;
}

MergedRequirement VersionChooser::merged_for(const Requirement& requirement) const {
  MergedRequirement merged{.source = requirement.source,
                           .range = requirement.range,
                           .is_new = !requirement.overridden && !locked_.has(requirement.key)};
  if (const LockEntry* entry = locked_.for_requirement(requirement)) merged.locked_tag = entry->resolved;
  if (merged.range == nullptr) {
    merged.own.tag = tag_of(requirement.source);
    merged.version = version_of(requirement.source, merged.own.tag);
  }
  return merged;
}

std::vector<Ruling> VersionChooser::choose(std::span<const Use* const> on_one_origin) const {
  std::vector<Ruling> rulings = by_build(grouped(on_one_origin));
  for (Ruling& ruling : rulings) {
    std::vector<const MergedRequirement*> all;
    all.reserve(ruling.groups.size());
    for (const Ruling::Group& group : ruling.groups) all.push_back(&group.merged);
    ruling.has_lost_a_voter = has_lost_a_voter(on_one_origin);
    ruling.selection = selector_.select(all, !ruling.has_lost_a_voter);
  }
  return rulings;
}

std::vector<Ruling::Group> VersionChooser::grouped(std::span<const Use* const> uses) const {
  std::vector<Ruling::Group> groups;
  groups.reserve(uses.size());
  for (const Use* use : uses) {
    const Requirement& requirement = *use->requirement;
    if (requirement.pinned) continue;
    auto group = std::ranges::find_if(groups, [&](const Ruling::Group& known) {
      const Requirement& other = *known.uses.front()->requirement;
      return other.key == requirement.key && other.entry->peer == requirement.entry->peer &&
             locked_.resolved_for(other) == locked_.resolved_for(requirement);
    });
    if (group == groups.end()) {
      group = groups.insert(group, {.merged = merged_for(requirement)});
      group->merged.soft = true;
    }
    add_to(*group, *use);
  }
  return groups;
}

bool VersionChooser::has_lost_a_voter(std::span<const Use* const> uses) const {
  if (policy_.versions != Policy::Versions::priority) return false;
  std::set<std::string_view> keys;
  for (const Use* use : uses) {
    if (!use->requirement->entry->peer) keys.insert(use->requirement->key);
  }
  return keys.size() < locked_.count_keys_on(uses.front()->requirement->origin);
}

void VersionChooser::add_to(Ruling::Group& group, const Use& use) const {
  const Requirement& requirement = *use.requirement;
  MergedRequirement& merged = group.merged;
  if (!requirement.entry->peer) {
    merged.priority = merged.soft ? requirement.priority : std::min(merged.priority, requirement.priority);
    merged.soft = false;
  }
  if (merged.soft) {
    const Requirement* declarer = requirement.by->reached_by;
    merged.is_new = declarer != nullptr && !locked_.has(lock_key(declarer->declared));
  }
  if (use.got != nullptr && merged.range == nullptr && !use.choice) {
    merged.own.digest = use.got->place.package->digest;
    merged.own.commit = use.got->place.package->commit;
  }
  group.condition.add(requirement.condition);
  group.uses.push_back(&use);
}

}  // namespace stax
