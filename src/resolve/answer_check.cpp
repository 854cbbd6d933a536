#include "resolve/answer_check.h"

#include <algorithm>
#include <set>

namespace stax {

std::optional<Pick> Answer::declarer_of(const Requirement& requirement) const {
  const auto found = declarers.find(requirement.by);
  return found != declarers.end() ? std::optional(found->second) : std::nullopt;
}

bool AnswerCheck::passes() && {
  std::unordered_map<std::string, Uses> by_origin;
  Strings origins;
  for (const Use& use : answer_.activations.uses()) {
    if (use.requirement->entry->peer) check_peer(use);
    if (use.got == nullptr || !answer_.picks.contains(use.requirement)) continue;
    Uses& uses = by_origin[use.requirement->origin];
    if (uses.empty()) origins.push_back(use.requirement->origin);
    uses.push_back(&use);
  }
  for (const std::string& origin : origins) {
    check_digests(by_origin[origin]);
    check_shared_entries(by_origin[origin]);
    check_yanks(by_origin[origin]);
  }
  for (const Use& use : answer_.activations.uses()) {
    if (use.requirement->entry->peer) check_supplied_builds(use, by_origin[use.requirement->origin]);
  }
  std::set<const Candidate*> seen;
  for (const Use& use : answer_.activations.uses()) {
    for (const Candidate* declarer : {use.requirement->by, use.got}) {
      if (declarer != nullptr && seen.insert(declarer).second) check_exclusions(*declarer, by_origin);
    }
  }
  return passes_;
}

void AnswerCheck::add_declarer(const Requirement& requirement, std::vector<Term>& terms) const {
  if (const auto declarer = answer_.declarer_of(requirement)) terms.push_back(constraints_.term(*declarer));
}

void AnswerCheck::reject(std::vector<Term> terms, Reason reason) {
  constraints_.state(std::move(terms), std::move(reason));
  passes_ = false;
}

// One tag with two digests is no matter of choice, and is left to the walk.
void AnswerCheck::check_digests(const Uses& on_one_origin) {
  std::map<Pick, const Use*> distinct;
  for (const Use* use : on_one_origin) distinct.emplace(pick_of(*use), use);
  for (const auto& [left, one] : distinct) {
    for (const auto& [right, other] : distinct) {
      if (left >= right || !constraints_.must_agree(left.variable, right.variable)) continue;
      const bool is_one_tag = !one->tag().empty() && one->tag() == other->tag();
      if (is_one_tag || one->got->place.package->digest == other->got->place.package->digest) continue;
      reject({constraints_.term(left), constraints_.term(right)},
             {.kind = Reason::Kind::one_digest, .requirement = one->requirement});
    }
  }
}

// The lock has one version for a key on a side, and the graph has one for an entry of a package.
void AnswerCheck::check_shared_entries(const Uses& on_one_origin) {
  std::map<std::pair<std::string_view, bool>, const Use*> by_key;
  std::map<const Entry*, const Use*> by_entry;
  for (const Use* use : on_one_origin) {
    const Requirement& requirement = *use->requirement;
    const Use* same_key = by_key.try_emplace({requirement.key, requirement.on_host}, use).first->second;
    for (const Use* first : {same_key, by_entry.try_emplace(requirement.entry, use).first->second}) {
      if (requirement.range == nullptr || first->requirement->range == nullptr || first->tag() == use->tag()) continue;
      const VariableId variable = pick_of(*use).variable;
      const auto& version = constraints_[pick_of(*first)].version;
      if (constraints_[pick_of(*use)].version == version) continue;
      std::vector<Term> terms{constraints_.term(pick_of(*first)),
                              {variable, constraints_.where(variable, [&](const Constraints::Value& value) {
                                 return value.version != version;
                               })}};
      add_declarer(*first->requirement, terms);
      add_declarer(requirement, terms);
      reject(std::move(terms), {.kind = Reason::Kind::one_version, .requirement = &requirement});
    }
  }
}

void AnswerCheck::check_yanks(const Uses& on_one_origin) {
  for (const Use* use : on_one_origin) {
    const Constraints::Value& value = constraints_[pick_of(*use)];
    const auto names_it = [&](const Use* other) {
      const Requirement& requirement = *other->requirement;
      return constraints_[pick_of(*other)].version == value.version &&
             (requirement.range == nullptr || requirement.range->is_exact());
    };
    if (!value.is_yanked || std::ranges::any_of(on_one_origin, names_it)) continue;
    std::vector<Term> terms{constraints_.term(pick_of(*use))};
    for (const Use* other : on_one_origin) add_declarer(*other->requirement, terms);
    reject(std::move(terms), {.kind = Reason::Kind::yanked, .requirement = use->requirement});
  }
}

void AnswerCheck::check_exclusions(const Candidate& declarer, const std::unordered_map<std::string, Uses>& by_origin) {
  for (const Variant& variant : declarer.place.package->variants) {
    for (const Reference& excluded : variant.manifest.conflicts) {
      const auto found = by_origin.find(excluded.repository.str());
      if (found == by_origin.end() || relaxations_.left_to_walk.contains(found->first)) continue;
      for (const Use* use : found->second) check_exclusion(declarer, excluded, *use);
    }
  }
}

void AnswerCheck::check_exclusion(const Candidate& declarer, const Reference& excluded, const Use& use) {
  const Package& package = *use.got->place.package;
  if (&package == declarer.place.package || !declarer.condition.meets(use.got->condition) ||
      !names(excluded, package, use.tag())) {
    return;
  }
  const Pick pick = pick_of(use);
  ValueSet values = constraints_.where(pick.variable, [&](const Constraints::Value& value) {
    return !excluded.digest && value.version && admits(excluded, value.tag);
  });
  values.insert(pick.value);
  Reason reason{.kind = Reason::Kind::excludes, .requirement = use.requirement, .excluded = &excluded};
  std::vector<Term> terms{{pick.variable, std::move(values)}};
  if (const auto found = answer_.declarers.find(&declarer); found != answer_.declarers.end()) {
    reason.declarer = found->second;
    terms.push_back(constraints_.term(found->second));
  }
  reject(std::move(terms), std::move(reason));
}

// Unless peers are strict, no locked version gives way to the peer of a locked package.
void AnswerCheck::check_peer(const Use& peer) {
  const Requirement& wanted = *peer.requirement;
  const bool is_strict = strict_peers_ && !wanted.entry->optional;
  if (relaxations_.peers.contains(wanted.entry)) return;
  const Use* supplier = answer_.activations.supplier_of(peer);
  if (supplier == nullptr && is_strict && !answer_.activations.is_peer_of_ancestor(peer)) reject_ancestors(peer);
  if (supplier == nullptr || wanted.overridden || supplier->got == nullptr ||
      !answer_.picks.contains(supplier->requirement) ||
      names(wanted.source, *supplier->got->place.package, supplier->tag())) {
    return;
  }
  const Pick pick = pick_of(*supplier);
  const auto declarer = answer_.declarer_of(wanted);
  const auto is_locked = [&](Pick one) { return constraints_[one.variable].locked.contains(one.value); };
  const bool holds_declarer = !is_strict && declarer && is_locked(*declarer);
  if (holds_declarer && is_locked(pick)) return;
  ValueSet values = constraints_.where(pick.variable, [&](const Constraints::Value& value) {
    return value.version && !admits(wanted.source, value.tag);
  });
  values.insert(pick.value);
  std::vector<Term> terms{{pick.variable, std::move(values)}};
  if (!holds_declarer) add_declarer(wanted, terms);
  if (!holds_declarer) add_declarer(*supplier->requirement, terms);
  reject(std::move(terms), {.kind = Reason::Kind::peer, .requirement = &wanted, .declarer = declarer});
}

// A peer brings what supplies it into its own builds, which may have another version already.
void AnswerCheck::check_supplied_builds(const Use& peer, const Uses& on_its_origin) {
  const Requirement& wanted = *peer.requirement;
  const Use* supplier = answer_.activations.supplier_of(peer);
  if (std::ranges::count(on_its_origin, supplier) == 0 || constraints_.allows_duplicates(wanted)) return;
  for (const Use* use : on_its_origin) {
    if (use->got->place.package == supplier->got->place.package || !use->requirement->condition.meets(wanted.condition))
      continue;
    std::vector<Term> terms{constraints_.term(pick_of(*use)), constraints_.term(pick_of(*supplier))};
    add_declarer(wanted, terms);
    add_declarer(*supplier->requirement, terms);
    reject(std::move(terms), {.kind = Reason::Kind::one_digest, .requirement = use->requirement});
  }
}

void AnswerCheck::reject_ancestors(const Use& peer) {
  const Requirement& wanted = *peer.requirement;
  std::vector<Term> terms;
  add_declarer(wanted, terms);
  for (const Candidate* ancestor : answer_.activations.ancestors_of(*wanted.by)) {
    if (answer_.declarers.contains(ancestor)) terms.push_back(constraints_.term(answer_.declarers.at(ancestor)));
  }
  reject(std::move(terms),
         {.kind = Reason::Kind::missing_peer, .requirement = &wanted, .declarer = answer_.declarer_of(wanted)});
}

}  // namespace stax
