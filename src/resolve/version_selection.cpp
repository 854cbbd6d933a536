#include "resolve/version_selection.h"

#include <algorithm>

namespace stax {
namespace {

template <typename Predicate>
std::vector<const Claim*> where(const std::vector<const Claim*>& claims, const Predicate& wanted) {
  std::vector<const Claim*> some;
  std::ranges::copy_if(claims, std::back_inserter(some), [&](const Claim* claim) { return wanted(*claim); });
  return some;
}

std::vector<const Claim*> with(std::vector<const Claim*> claims, const Claim* another) {
  claims.push_back(another);
  return claims;
}

bool is_hard_range(const Claim& claim) { return claim.range && !claim.soft; }
bool is_hard_version(const Claim& claim) { return claim.version && !claim.soft; }

bool all_accept(const std::vector<const Claim*>& claims, const Choice& choice) {
  return std::ranges::all_of(claims, [&](const Claim* claim) { return claim->accepts(choice); });
}

}  // namespace

bool Claim::accepts(const Choice& choice) const {
  if (range || version) {
    const auto chosen = Version::parse(choice.tag);
    return chosen && (range ? range->fits(*chosen) : chosen == version);
  }
  const bool same_content =
      (own.digest && own.digest == choice.digest) || (!own.commit.empty() && own.commit == choice.commit);
  return same_content || (!own.tag.empty() && own.tag == choice.tag);
}

Settlement Negotiation::settle(const Claims& claims) const {
  if (policy_.versions == Policy::Versions::duplicate) return with_duplicates(claims);
  if (policy_.versions == Policy::Versions::fail) return as_one(claims);
  // To know that a locked claim was outvoted takes no list of tags.
  if (where(claims, [](const Claim& claim) { return is_hard_range(claim) && claim.locked_tag.empty(); }).empty()) {
    if (Settlement locked = by_priority(claims, false); !locked.failed) return locked;
  }
  return by_priority(claims, true);
}

// A claim that is not a range can only be met as written. Else a locked version stays, and only then are tags listed.
std::optional<Choice> Negotiation::pick(const Claims& claims, bool may_list) const {
  const Claims fixed = where(claims, [](const Claim& claim) { return !claim.range && !claim.soft; });
  for (const Claim* claim : fixed) {
    if (all_accept(claims, claim->own)) return claim->own;
  }
  if (!fixed.empty()) return std::nullopt;

  for (const Claim* claim : claims) {
    if (Choice locked{.tag = claim->locked_tag}; !locked.tag.empty() && all_accept(claims, locked)) return locked;
  }
  const auto fits = [&](const Version& version) {
    return std::ranges::all_of(claims, [&](const Claim* claim) {
      return claim->range ? claim->range->fits(version) : claim->version == version;
    });
  };
  const Source& source = claims.front()->source;
  const auto select = options_.trial == Trial::minimal ? Policy::Select::lowest : policy_.select;
  const auto locked = versions_among(locked_.tags_of(origin_of(source)));
  const TaggedVersion* best = best_version(locked, select, fits);
  if (best == nullptr && may_list && !options_.locked_only) {
    const bool named_exactly =
        std::ranges::any_of(claims, [](const Claim* claim) { return claim->range && claim->range->is_exact(); });
    best = best_version(catalog_.of(source), select, fits, /*even_yanked=*/named_exactly);
  }
  return best != nullptr ? std::optional(Choice{.tag = best->tag}) : std::nullopt;
}

// A peer that is not met would cost a list of tags on every run, so only a new one can move a locked version.
std::optional<Choice> Negotiation::pick_with_peers(Claims claims, const Claims& all) const {
  const bool has_new_peer = std::ranges::any_of(all, [](const Claim* claim) { return claim->soft && claim->is_new; });
  if (auto locked = has_new_peer ? std::nullopt : pick(claims, false)) return locked;
  for (const Claim* peer : where(all, [](const Claim& claim) { return claim.soft; })) {
    if (pick(with(claims, peer))) claims.push_back(peer);
  }
  return pick(claims);
}

// Tags that disagree with each other are not judged here: they may have the same digest.
Settlement Negotiation::as_one(const Claims& claims) const {
  Settlement settlement{.choices = std::vector<std::optional<Choice>>(claims.size())};
  const Claims ranges = where(claims, is_hard_range);
  if (ranges.empty()) return settlement;
  const Claims tags = where(claims, is_hard_version);
  std::optional<Choice> choice = tags.empty() ? pick_with_peers(ranges, claims) : std::nullopt;
  for (auto tag = tags.begin(); !choice && tag != tags.end(); ++tag) choice = pick(with(ranges, *tag));
  settlement.failed = !choice;
  for (std::size_t i = 0; choice && i < claims.size(); ++i) {
    if (claims[i]->range) settlement.choices[i] = Choice{.tag = choice->tag};
  }
  return settlement;
}

// One version for all if a new claim finds one. Else a range keeps its locked version, else shares one that is there
// anyway, else joins the first group that has room.
Settlement Negotiation::with_duplicates(const Claims& claims) const {
  Settlement settlement{.choices = std::vector<std::optional<Choice>>(claims.size())};
  const Claims hard = where(claims, [](const Claim& claim) { return is_hard_range(claim) || is_hard_version(claim); });
  if (std::ranges::any_of(hard, &Claim::is_new) && !where(hard, is_hard_range).empty() && pick(hard))
    return as_one(claims);
  std::vector<Choice> present;
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const Choice locked{.tag = claims[i]->locked_tag};
    if (is_hard_version(*claims[i])) present.push_back({.tag = claims[i]->own.tag});
    if (is_hard_range(*claims[i]) && !options_.merge_duplicates && claims[i]->accepts(locked)) {
      present.push_back(*(settlement.choices[i] = locked));
    }
  }
  std::vector<Claims> groups;
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const Claim* claim = claims[i];
    if (!is_hard_range(*claim) || settlement.choices[i]) continue;
    if (const auto shared = std::ranges::find_if(present, [&](const Choice& c) { return claim->accepts(c); });
        shared != present.end()) {
      settlement.choices[i] = *shared;
      continue;
    }
    const auto group =
        std::ranges::find_if(groups, [&](const Claims& members) { return pick(with(members, claim)).has_value(); });
    (group != groups.end() ? *group : groups.emplace_back()).push_back(claim);
  }
  for (const Claims& group : groups) {
    const auto choice = pick_with_peers(group, claims);
    settlement.failed = settlement.failed || !choice;
    for (const Claim* claim : group)
      settlement.choices[static_cast<std::size_t>(std::ranges::find(claims, claim) - claims.begin())] = choice;
  }
  return settlement;
}

// Claims are admitted from the lowest number up, each if it can be met with those before it.
Settlement Negotiation::by_priority(const Claims& claims, bool may_list) const {
  Settlement settlement{.choices = std::vector<std::optional<Choice>>(claims.size())};
  Claims ranked = where(claims, [](const Claim& claim) { return !claim.soft; });
  std::ranges::stable_sort(ranked, {}, &Claim::priority);
  Claims admitted;
  for (const Claim* claim : ranked) {
    if (pick(with(admitted, claim), may_list)) {
      admitted.push_back(claim);
      continue;
    }
    const Claims stronger = where(admitted, [&](const Claim& other) { return other.priority < claim->priority; });
    if (stronger.empty() || pick(with(stronger, claim), may_list)) {
      settlement.failed = true;
      settlement.tied = stronger.size() < admitted.size();
      return settlement;
    }
  }
  if (admitted.empty()) return settlement;
  const Choice winner = *pick_with_peers(admitted, claims);
  for (std::size_t i = 0; i < claims.size(); ++i) {
    if (claims[i]->soft) continue;
    if (!claims[i]->accepts(winner)) {
      settlement.choices[i] = winner;
      settlement.outvoted.push_back(i);
    } else if (claims[i]->range) {
      settlement.choices[i] = Choice{.tag = winner.tag};
    }
  }
  return settlement;
}

}  // namespace stax
