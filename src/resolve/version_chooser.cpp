#include "resolve/version_chooser.h"

#include <fmt/core.h>

#include <algorithm>

namespace stax {
namespace {

// Choices settle one level a round, so this is far more than any graph that does settle needs.
constexpr int kMaxRounds = 500;

// In the order in which the walk first met each origin.
std::vector<std::vector<const Demand*>> by_origin(const std::vector<Demand>& demands) {
  std::vector<std::vector<const Demand*>> groups;
  std::unordered_map<std::string, std::size_t> positions;
  for (const Demand& demand : demands) {
    const auto [position, is_new] = positions.try_emplace(origin_of(demand.source), groups.size());
    (is_new ? groups.emplace_back() : groups[position->second]).push_back(&demand);
  }
  return groups;
}

// Splits the parties into the groups that can meet in one build.
template <typename Party>
std::vector<std::vector<const Party*>> meeting_groups(const std::vector<Party>& parties) {
  std::vector<std::pair<PlatformCondition, std::vector<const Party*>>> groups;
  for (const Party& party : parties) {
    std::pair<PlatformCondition, std::vector<const Party*>> joined{party.condition, {}};
    std::erase_if(groups, [&](const auto& group) {
      if (!group.first.meets(party.condition)) return false;
      joined.first.add(group.first);
      joined.second.insert(joined.second.end(), group.second.begin(), group.second.end());
      return true;
    });
    joined.second.push_back(&party);
    groups.push_back(std::move(joined));
  }
  std::vector<std::vector<const Party*>> members;
  for (auto& group : groups) members.push_back(std::move(group.second));
  return members;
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
      negotiation_(policy, options, locked, catalog_) {}

// Under --latest, a range or a version tag asks for any version at all.
bool VersionChooser::is_lifted(const Source& source, bool overridden) const {
  const auto* reference = std::get_if<Reference>(&source);
  if (options_.trial != Trial::latest || overridden || (reference != nullptr && reference->digest)) return false;
  const std::string selector = selector_of(source);
  const bool is_commit = reference == nullptr && selector.size() >= 7 && selector.find('.') == std::string::npos;
  return has_range(source) || (Version::parse(selector) && !is_commit);
}

Claim VersionChooser::claim_for(const Source& source, bool overridden) const {
  Claim claim{.source = source, .is_new = !overridden && !locked_.has(lock_key(source))};
  if (const LockEntry* entry = locked_.for_source(source, overridden)) claim.locked_tag = entry->resolved;
  if (is_lifted(source, overridden)) {
    claim.range = Range::parse("*");
  } else if (has_range(source)) {
    claim.range = Range::parse(selector_of(source));
  } else {
    claim.own.tag = tag_of(source);
    claim.version = Version::parse(claim.own.tag);
  }
  return claim;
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
  const Claim claim = claim_for(source, overridden);
  const bool was_outvoted = policy_.versions == Policy::Versions::priority && !claim.locked_tag.empty() &&
                            !claim.accepts({.tag = claim.locked_tag});
  if (was_outvoted) {
    const LockEntry& entry = *locked_.for_source(source, overridden);
    return Choice{
        .tag = Tag::is_valid(entry.resolved) ? entry.resolved : "", .digest = entry.digest, .commit = entry.commit};
  }
  if (!claim.range) return std::nullopt;
  // A version that is in the graph already is likely to stay, and costs no request.
  for (const std::string& tag : claim.locked_tag.empty() ? in_use_[origin_of(source)] : Strings{}) {
    if (claim.accepts({.tag = tag})) return Choice{.tag = tag};
  }
  return negotiation_.settle({&claim}).choices.front();
}

std::vector<VersionChooser::Party> VersionChooser::parties_among(const std::vector<const Demand*>& demands,
                                                                 const Graph& graph) const {
  std::vector<Party> parties;
  parties.reserve(demands.size());
  for (const Demand* const one : demands) {
    const Demand& demand = *one;
    const Variant* declarer = demand.by ? &graph.nodes[*demand.by].package->variants[demand.variant] : nullptr;

    std::string key = lock_key(demand.source);
    auto party = std::ranges::find(parties, key, &Party::key);
    if (party == parties.end()) {
      party = parties.insert(party, {.key = std::move(key), .claim = claim_for(demand.source, demand.overridden)});
      party->claim.soft = true;
    }
    Claim& claim = party->claim;
    if (!demand.peer) {
      party->choice = demand.choice;
      claim.priority = claim.soft ? demand.priority : std::min(claim.priority, demand.priority);
    }
    claim.soft = claim.soft && demand.peer;
    if (claim.soft) claim.is_new = demand.by && !locked_.has(graph.nodes[*demand.by].key);
    if (demand.got && !claim.range && !*demand.choice) {
      claim.own.digest = graph.nodes[*demand.got].digest;
      claim.own.commit = graph.nodes[*demand.got].package->commit;
    }
    party->condition.add(declarer != nullptr
                             ? graph.nodes[*demand.by].condition.through(*demand.entry, declarer->platform)
                             : PlatformCondition::everywhere().through(*demand.entry));
    party->demands.push_back(&demand);
  }
  return parties;
}

VersionChooser::Review VersionChooser::review(const Graph& graph, const std::vector<Demand>& demands) {
  Review review;
  std::vector<Change> changes;
  DemandPaths paths(graph);
  for (const auto& on_one_origin : by_origin(demands)) {
    const std::vector<Party> parties = parties_among(on_one_origin, graph);
    for (const auto& group : meeting_groups(parties)) {
      try {
        negotiate(group, paths, review, changes);
      } catch (const Error& error) {
        if (!review.error) review.error = error.within("declared at " + paths.to(*group.front()->demands.front()));
      }
    }
  }
  if (!changes.empty()) apply(std::move(changes), review);
  return review;
}

void VersionChooser::negotiate(const std::vector<const Party*>& parties, DemandPaths& paths, Review& review,
                               std::vector<Change>& changes) {
  std::vector<const Claim*> claims;
  for (const Party* party : parties) claims.push_back(&party->claim);
  const Settlement settlement = negotiation_.settle(claims);
  if (settlement.failed) {
    std::vector<const Demand*> demands;
    for (const Party* party : parties) {
      if (party->claim.soft) continue;
      demands.insert(demands.end(), party->demands.begin(), party->demands.end());
      review.unmet.push_back(party->key);
    }
    if (!review.error && !options_.locked_only)
      review.error = no_fit(paths, demands, catalog_.of(claims.front()->source), settlement.tied);
    return;
  }
  for (const std::size_t i : settlement.outvoted) {
    for (const Demand* demand : parties[i]->demands) {
      review.warnings.push_back(
          fmt::format("{} gives way to {}, which has priority", paths.to(*demand), describe(*settlement.choices[i])));
    }
  }
  // Once the choices have gone round in a circle, one that fits stays even if it is not the best.
  const auto is_good_enough = [&](const Party* party) {
    const auto& now = choices_[party->key];
    return party->claim.soft || (now && now == choices_[parties.front()->key] && party->claim.accepts(*now));
  };
  if (cautious_ && std::ranges::all_of(parties, is_good_enough)) return;
  for (std::size_t i = 0; i < parties.size(); ++i) {
    if (!claims[i]->soft && *parties[i]->choice != settlement.choices[i])
      changes.push_back({parties[i]->demands.front(), settlement.choices[i]});
  }
}

void VersionChooser::apply(std::vector<Change> changes, Review& review) {
  std::string fingerprint;
  for (const auto& [demand, choice] : changes)
    fingerprint += fmt::format("{}={}\n", lock_key(demand->source), choice ? describe(*choice) : "");
  const bool is_repeat = !history_.insert(std::move(fingerprint)).second;
  if (++rounds_ > kMaxRounds) {
    const std::string origin = origin_of(changes.front().demand->source);
    review.error = Error(
        ErrorKind::unresolvable,
        fmt::format(
            "the version of {} does not settle: each choice brings constraints that rule it out\n  declared at {}",
            origin, changes.front().demand->entry->where.str()),
        fmt::format("choose one in `overrides`:\n      {}: {}", origin,
                    describe(changes.front().choice.value_or(Choice{}))));
    return;
  }
  // Two repositories that keep undoing each other's choice stop when they take turns.
  cautious_ = cautious_ || is_repeat;
  const std::string first = origin_of(changes.front().demand->source);
  for (auto& [demand, choice] : changes) {
    const std::string origin = origin_of(demand->source);
    if (cautious_ && origin != first) continue;
    if (choice) in_use_[origin] = {choice->tag};
    choices_[lock_key(demand->source)] = std::move(choice);
    review.changed.push_back(demand->entry);
  }
}

}  // namespace stax
