#include "resolve/version_chooser.h"

#include <fmt/core.h>

#include <algorithm>

namespace stax {
namespace {

// Choices become final one level a round, so this is far more than any graph that converges needs.
constexpr int kMaxRounds = 500;

// In the order in which the walk first met each origin.
std::vector<std::vector<const Requirement*>> by_origin(const std::vector<Requirement>& requirements) {
  std::vector<std::vector<const Requirement*>> groups;
  std::unordered_map<std::string, std::size_t> positions;
  for (const Requirement& requirement : requirements) {
    const auto [position, is_new] = positions.try_emplace(origin_of(requirement.source), groups.size());
    (is_new ? groups.emplace_back() : groups[position->second]).push_back(&requirement);
  }
  return groups;
}

// Splits the groups into the sets that can meet in one build.
template <typename Group>
std::vector<std::vector<const Group*>> by_build(const std::vector<Group>& groups) {
  std::vector<std::pair<PlatformCondition, std::vector<const Group*>>> sets;
  for (const Group& group : groups) {
    std::pair<PlatformCondition, std::vector<const Group*>> joined{group.condition, {}};
    std::erase_if(sets, [&](const auto& set) {
      if (!set.first.meets(group.condition)) return false;
      joined.first.add(set.first);
      joined.second.insert(joined.second.end(), set.second.begin(), set.second.end());
      return true;
    });
    joined.second.push_back(&group);
    sets.push_back(std::move(joined));
  }
  std::vector<std::vector<const Group*>> members;
  for (auto& set : sets) members.push_back(std::move(set.second));
  return members;
}

bool names_commit(const Source& source) {
  return match<bool>(
      source, [](const Reference&) { return false; }, [](const LocalPath&) { return false; },
      [](const GitSource& git) { return looks_like_commit(git.rev); }, [](const ArchiveSource&) { return false; });
}

std::string describe(const Choice& choice) {
  if (!choice.tag.empty()) return choice.tag;
  return choice.digest ? choice.digest->str() : choice.commit;
}

}  // namespace

VersionChooser::VersionChooser(const Policy& policy, const ResolveOptions& options, const LockedPins& locked,
                               PackageSource& source)
    : policy_(policy),
      options_(options),
      locked_(locked),
      source_(source),
      catalog_(source),
      selector_(policy, options, locked, catalog_) {}

// Under --latest, a range or a version tag asks for any version at all.
bool VersionChooser::is_lifted(const Source& source, bool overridden) const {
  if (options_.trial != Trial::latest || overridden || !pin_of(source).empty()) return false;
  return has_range(source) || (version_of(source, selector_of(source)) && !names_commit(source));
}

MergedRequirement VersionChooser::merged_for(const Source& source, bool overridden) const {
  MergedRequirement merged{.source = source, .is_new = !overridden && !locked_.has(lock_key(source))};
  if (const LockEntry* entry = locked_.for_source(source, overridden)) merged.locked_tag = entry->resolved;
  if (is_lifted(source, overridden)) {
    merged.range = Range::parse("*");
  } else if (has_range(source)) {
    merged.range = Range::parse(selector_of(source));
  } else {
    merged.own.tag = tag_of(source);
    merged.version = version_of(source, merged.own.tag);
  }
  return merged;
}

void VersionChooser::expect(const Source& source, bool overridden) {
  if (options_.locked_only || !(has_range(source) || is_lifted(source, overridden))) return;
  if (locked_.for_source(source, overridden) == nullptr && locked_.tags_of(origin_of(source)).empty())
    source_.expect_tags(source);
}

const std::optional<Choice>& VersionChooser::choice_for(const Source& source, bool overridden) {
  std::string key = lock_key(source);
  if (const auto known = choices_.find(key); known != choices_.end()) return known->second;
  std::optional<Choice> first = guess(source, overridden);
  in_use_[origin_of(source)].push_back(first ? first->tag : tag_of(source));
  return choices_.emplace(std::move(key), std::move(first)).first->second;
}

std::optional<Choice> VersionChooser::guess(const Source& source, bool overridden) {
  const MergedRequirement merged = merged_for(source, overridden);
  const bool was_outvoted = policy_.versions == Policy::Versions::priority && !merged.locked_tag.empty() &&
                            !merged.accepts({.tag = merged.locked_tag});
  if (was_outvoted) {
    const LockEntry& entry = *locked_.for_source(source, overridden);
    return Choice{
        .tag = Tag::is_valid(entry.resolved) ? entry.resolved : "", .digest = entry.digest, .commit = entry.commit};
  }
  if (!merged.range) return std::nullopt;
  // A version that is in the graph already is likely to stay, and costs no request.
  for (const std::string& tag : merged.locked_tag.empty() ? in_use_[origin_of(source)] : Strings{}) {
    if (merged.accepts({.tag = tag})) return Choice{.tag = tag};
  }
  return selector_.select({&merged}).choices.front();
}

std::vector<VersionChooser::RequirementGroup> VersionChooser::group_by_key(
    const std::vector<const Requirement*>& requirements, const Graph& graph) const {
  std::vector<RequirementGroup> groups;
  groups.reserve(requirements.size());
  for (const Requirement* const one : requirements) {
    const Requirement& requirement = *one;
    const Variant* declarer =
        requirement.by ? &graph.nodes[*requirement.by].package->variants[requirement.variant] : nullptr;

    std::string key = lock_key(requirement.source);
    auto group = std::ranges::find(groups, key, &RequirementGroup::key);
    if (group == groups.end()) {
      group = groups.insert(group,
                            {.key = std::move(key), .merged = merged_for(requirement.source, requirement.overridden)});
      group->merged.soft = true;
    }
    MergedRequirement& merged = group->merged;
    if (!requirement.peer) {
      group->choice = requirement.choice;
      merged.priority = merged.soft ? requirement.priority : std::min(merged.priority, requirement.priority);
    }
    merged.soft = merged.soft && requirement.peer;
    if (merged.soft) merged.is_new = requirement.by && !locked_.has(graph.nodes[*requirement.by].key);
    if (requirement.got && !merged.range && !*requirement.choice) {
      merged.own.digest = graph.nodes[*requirement.got].digest;
      merged.own.commit = graph.nodes[*requirement.got].package->commit;
    }
    group->condition.add(declarer != nullptr
                             ? graph.nodes[*requirement.by].condition.through(*requirement.entry, declarer->platform)
                             : PlatformCondition::everywhere().through(*requirement.entry));
    group->requirements.push_back(&requirement);
  }
  return groups;
}

VersionChooser::Review VersionChooser::review(const Graph& graph, const std::vector<Requirement>& requirements) {
  Review review;
  std::vector<Change> changes;
  RequirementPaths paths(graph);
  for (const auto& on_one_origin : by_origin(requirements)) {
    const std::vector<RequirementGroup> groups = group_by_key(on_one_origin, graph);
    for (const auto& in_one_build : by_build(groups)) {
      try {
        select_versions(in_one_build, paths, review, changes);
      } catch (const Error& error) {
        if (!review.error)
          review.error = error.within("declared at " + paths.to(*in_one_build.front()->requirements.front()));
      }
    }
  }
  if (!changes.empty()) apply(std::move(changes), review);
  return review;
}

void VersionChooser::select_versions(const std::vector<const RequirementGroup*>& groups, RequirementPaths& paths,
                                     Review& review, std::vector<Change>& changes) {
  std::vector<const MergedRequirement*> all_merged;
  for (const RequirementGroup* group : groups) all_merged.push_back(&group->merged);
  const VersionSelection selection = selector_.select(all_merged);
  if (selection.failed) {
    std::vector<const Requirement*> requirements;
    for (const RequirementGroup* group : groups) {
      if (group->merged.soft) continue;
      requirements.insert(requirements.end(), group->requirements.begin(), group->requirements.end());
      review.unmet.push_back(group->key);
    }
    if (!review.error && !options_.locked_only)
      review.error = no_fit(paths, requirements, catalog_.of(all_merged.front()->source), selection.tied);
    return;
  }
  for (const std::size_t i : selection.outvoted) {
    for (const Requirement* requirement : groups[i]->requirements) {
      review.warnings.push_back(fmt::format("{} gives way to {}, which has priority", paths.to(*requirement),
                                            describe(*selection.choices[i])));
    }
  }
  // Once the choices have gone round in a circle, one that fits stays even if it is not the best.
  const auto is_good_enough = [&](const RequirementGroup* group) {
    const auto& now = choices_[group->key];
    return group->merged.soft || (now && now == choices_[groups.front()->key] && group->merged.accepts(*now));
  };
  if (cautious_ && std::ranges::all_of(groups, is_good_enough)) return;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (!all_merged[i]->soft && *groups[i]->choice != selection.choices[i])
      changes.push_back({groups[i]->requirements.front(), selection.choices[i]});
  }
}

void VersionChooser::apply(std::vector<Change> changes, Review& review) {
  std::string fingerprint;
  for (const auto& [requirement, choice] : changes)
    fingerprint += fmt::format("{}={}\n", lock_key(requirement->source), choice ? describe(*choice) : "");
  const bool is_repeat = !history_.insert(std::move(fingerprint)).second;
  if (++rounds_ > kMaxRounds) {
    const std::string origin = origin_of(changes.front().requirement->source);
    review.error = Error(
        ErrorKind::unresolvable,
        fmt::format(
            "the version of {} does not settle: each choice brings constraints that rule it out\n  declared at {}",
            origin, changes.front().requirement->entry->where.str()),
        fmt::format("choose one in `overrides`:\n      {}: {}", origin,
                    describe(changes.front().choice.value_or(Choice{}))));
    return;
  }
  // Two repositories that keep undoing each other's choice stop when they take turns.
  cautious_ = cautious_ || is_repeat;
  const std::string first = origin_of(changes.front().requirement->source);
  for (auto& [requirement, choice] : changes) {
    const std::string origin = origin_of(requirement->source);
    if (cautious_ && origin != first) continue;
    if (choice) in_use_[origin] = {choice->tag};
    choices_[lock_key(requirement->source)] = std::move(choice);
    review.changed.push_back(requirement->entry);
  }
}

}  // namespace stax
