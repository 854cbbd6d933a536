#include "resolve/version_selection.h"

#include <algorithm>

namespace stax {
namespace {

template <typename Predicate>
std::vector<const MergedRequirement*> where(const std::vector<const MergedRequirement*>& requirements,
                                            const Predicate& wanted) {
  std::vector<const MergedRequirement*> some;
  std::ranges::copy_if(requirements, std::back_inserter(some),
                       [&](const MergedRequirement* requirement) { return wanted(*requirement); });
  return some;
}

std::vector<const MergedRequirement*> with(std::vector<const MergedRequirement*> requirements,
                                           const MergedRequirement* another) {
  requirements.push_back(another);
  return requirements;
}

bool is_hard_range(const MergedRequirement& requirement) { return requirement.range != nullptr && !requirement.soft; }
bool is_hard_version(const MergedRequirement& requirement) { return requirement.version && !requirement.soft; }

bool all_accept(const std::vector<const MergedRequirement*>& requirements, const Choice& choice) {
  return std::ranges::all_of(requirements,
                             [&](const MergedRequirement* requirement) { return requirement->accepts(choice); });
}

bool is_as_locked(const std::vector<const MergedRequirement*>& requirements, const VersionSelection& selection) {
  const auto is_kept = [](const MergedRequirement* requirement, const std::optional<Choice>& choice) {
    return requirement->soft || requirement->locked_tag == (choice ? choice->resolved() : "");
  };
  return !selection.failed && std::ranges::equal(requirements, selection.choices, is_kept);
}

}  // namespace

bool MergedRequirement::accepts(const Choice& choice) const {
  if (range != nullptr || version) {
    const auto chosen = version_of(source, choice.tag);
    return chosen && (range != nullptr ? range->fits(*chosen) : chosen == version);
  }
  const bool same_content =
      (own.digest && own.digest == choice.digest) || (!own.commit.empty() && own.commit == choice.commit);
  return same_content || (!own.tag.empty() && own.tag == choice.tag);
}

VersionSelection VersionSelector::select(const Requirements& requirements, bool is_as_voted) const {
  if (policy_.versions == Policy::Versions::duplicate) return with_duplicates(requirements);
  if (policy_.versions == Policy::Versions::fail) return as_one(requirements);
  // To know that a locked requirement was outvoted takes no list of tags.
  if (is_as_voted) {
    if (VersionSelection locked = by_priority(requirements, false); is_as_locked(requirements, locked)) return locked;
  }
  return by_priority(requirements, true);
}

// A requirement that is not a range can only be met as written. Else a locked version stays, and only then are tags
// listed.
std::optional<Choice> VersionSelector::pick(const Requirements& requirements, bool may_list) const {
  const Requirements fixed = where(requirements, [](const MergedRequirement& requirement) {
    return requirement.range == nullptr && !requirement.soft;
  });
  for (const MergedRequirement* requirement : fixed) {
    if (all_accept(requirements, requirement->own)) return requirement->own;
  }
  if (!fixed.empty()) return std::nullopt;

  for (const MergedRequirement* requirement : requirements) {
    if (Choice locked{.tag = requirement->locked_tag}; !locked.tag.empty() && all_accept(requirements, locked))
      return locked;
  }
  const auto fits = [&](const Version& version) {
    return std::ranges::all_of(requirements, [&](const MergedRequirement* requirement) {
      return requirement->range != nullptr ? requirement->range->fits(version) : requirement->version == version;
    });
  };
  const Source& source = requirements.front()->source;
  const auto preference = options_.trial == Trial::minimal ? Policy::Select::lowest : policy_.select;
  const auto locked = versions_among(source, locked_.tags_of(origin_of(source)));
  const TaggedVersion* best = best_version(locked, preference, fits);
  if (best == nullptr && may_list && !options_.locked_only) {
    const bool named_exactly = std::ranges::any_of(requirements, [](const MergedRequirement* requirement) {
      return requirement->range != nullptr && requirement->range->is_exact();
    });
    best = best_version(catalog_.of(source), preference, fits, /*even_yanked=*/named_exactly);
  }
  return best != nullptr ? std::optional(Choice{.tag = best->tag}) : std::nullopt;
}

// A peer that is not met would cost a list of tags on every run, so only a new one can move a locked version.
std::optional<Choice> VersionSelector::pick_with_peers(Requirements requirements, const Requirements& all) const {
  const bool has_new_peer = std::ranges::any_of(
      all, [](const MergedRequirement* requirement) { return requirement->soft && requirement->is_new; });
  if (auto locked = has_new_peer ? std::nullopt : pick(requirements, false)) return locked;
  for (const MergedRequirement* peer :
       where(all, [](const MergedRequirement& requirement) { return requirement.soft; })) {
    if (pick(with(requirements, peer))) requirements.push_back(peer);
  }
  return pick(requirements);
}

// Tags that disagree with each other are not judged here: they may have the same digest.
VersionSelection VersionSelector::as_one(const Requirements& requirements) const {
  VersionSelection selection{.choices = std::vector<std::optional<Choice>>(requirements.size())};
  const Requirements ranges = where(requirements, is_hard_range);
  if (ranges.empty()) return selection;
  const Requirements tags = where(requirements, is_hard_version);
  std::optional<Choice> choice = tags.empty() ? pick_with_peers(ranges, requirements) : std::nullopt;
  for (auto tag = tags.begin(); !choice && tag != tags.end(); ++tag) choice = pick(with(ranges, *tag));
  selection.failed = !choice;
  for (std::size_t i = 0; choice && i < requirements.size(); ++i) {
    if (requirements[i]->range != nullptr) selection.choices[i] = Choice{.tag = choice->tag};
  }
  return selection;
}

// One version for all if a new requirement finds one. Else a range keeps its locked version, else shares one that is
// there anyway, else joins the first group that has room.
VersionSelection VersionSelector::with_duplicates(const Requirements& requirements) const {
  VersionSelection selection{.choices = std::vector<std::optional<Choice>>(requirements.size())};
  const Requirements hard = where(requirements, [](const MergedRequirement& requirement) {
    return is_hard_range(requirement) || is_hard_version(requirement);
  });
  if (std::ranges::any_of(hard, &MergedRequirement::is_new) && !where(hard, is_hard_range).empty() && pick(hard))
    return as_one(requirements);
  std::vector<Choice> present;
  for (std::size_t i = 0; i < requirements.size(); ++i) {
    const Choice locked{.tag = requirements[i]->locked_tag};
    if (is_hard_version(*requirements[i])) present.push_back({.tag = requirements[i]->own.tag});
    if (is_hard_range(*requirements[i]) && !options_.merge_duplicates && requirements[i]->accepts(locked)) {
      present.push_back(*(selection.choices[i] = locked));
    }
  }
  std::vector<Requirements> groups;
  for (std::size_t i = 0; i < requirements.size(); ++i) {
    const MergedRequirement* requirement = requirements[i];
    if (!is_hard_range(*requirement) || selection.choices[i]) continue;
    if (const auto shared = std::ranges::find_if(present, [&](const Choice& c) { return requirement->accepts(c); });
        shared != present.end()) {
      selection.choices[i] = *shared;
      continue;
    }
    const auto group = std::ranges::find_if(
        groups, [&](const Requirements& members) { return pick(with(members, requirement)).has_value(); });
    (group != groups.end() ? *group : groups.emplace_back()).push_back(requirement);
  }
  for (const Requirements& group : groups) {
    const auto choice = pick_with_peers(group, requirements);
    selection.failed = selection.failed || !choice;
    for (const MergedRequirement* requirement : group)
      selection.choices[static_cast<std::size_t>(std::ranges::find(requirements, requirement) - requirements.begin())] =
          choice;
  }
  return selection;
}

// Requirements are admitted from the lowest number up, each if it can be met with those before it.
VersionSelection VersionSelector::by_priority(const Requirements& requirements, bool may_list) const {
  VersionSelection selection{.choices = std::vector<std::optional<Choice>>(requirements.size())};
  Requirements ranked = where(requirements, [](const MergedRequirement& requirement) { return !requirement.soft; });
  std::ranges::stable_sort(ranked, {}, &MergedRequirement::priority);
  Requirements admitted;
  for (const MergedRequirement* requirement : ranked) {
    if (pick(with(admitted, requirement), may_list)) {
      admitted.push_back(requirement);
      continue;
    }
    const Requirements stronger =
        where(admitted, [&](const MergedRequirement& other) { return other.priority < requirement->priority; });
    if (stronger.empty() || pick(with(stronger, requirement), may_list)) {
      selection.failed = true;
      selection.tied = stronger.size() < admitted.size();
      return selection;
    }
  }
  if (admitted.empty()) return selection;
  const Choice winner = *pick_with_peers(admitted, requirements);
  for (std::size_t i = 0; i < requirements.size(); ++i) {
    if (requirements[i]->soft) continue;
    if (!requirements[i]->accepts(winner)) {
      selection.choices[i] = winner;
      selection.outvoted.push_back(i);
    } else if (requirements[i]->range != nullptr) {
      selection.choices[i] = Choice{.tag = winner.tag};
    }
  }
  return selection;
}

}  // namespace stax
