#include "resolve/constraints.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace stax {
namespace {

// "1.2" may be another name of "1.2.5".
bool is_short_for(std::string_view tag, std::string_view other) {
  return other.starts_with(tag) && other.substr(tag.size()).starts_with('.');
}

// What tells apart the sources that are not ranges.
auto identity_of(const Requirement& requirement) {
  return std::tie(requirement.key, requirement.entry->recorded, requirement.entry->recorded_commit);
}

}  // namespace

Constraints::Constraints(Candidates& candidates, const LockedPins& locked, const Policy& policy,
                         const ResolveOptions& options, const Relaxations& relaxations, const Activations& seen)
    : candidates_(candidates), locked_(locked), policy_(policy), options_(options), relaxations_(relaxations) {
  for (const Use& use : seen.uses()) {
    const Requirement& requirement = *use.requirement;
    if (use.got != nullptr && requirement.range == nullptr && !use.choice)
      declared_tags_[requirement.origin].push_back(tag_of(requirement.source));
  }
}

const std::vector<VariableId>& Constraints::on_origin_of(VariableId id) const {
  return by_origin_.at(variables_[id].first->origin);
}

std::vector<Reason> Constraints::reasons(const std::vector<IncompatibilityId>& ids) const {
  std::vector<Reason> all;
  all.reserve(ids.size());
  for (const IncompatibilityId id : ids) all.push_back(reason(id));
  return all;
}

bool Constraints::allows_duplicates(const Requirement& requirement) const {
  return relaxations_.left_to_walk.contains(requirement.origin) ||
         (policy_.versions == Policy::Versions::duplicate && relaxations_.by_policy.contains(requirement.origin));
}

bool Constraints::is_decided_by_priority(const Requirement& requirement) const {
  return policy_.versions == Policy::Versions::priority && relaxations_.by_policy.contains(requirement.origin) &&
         !requirement.pinned;
}

// What is part of no build gets in nobody's way.
bool Constraints::has_own_variable(const Requirement& requirement) const {
  const bool is_duplicate =
      policy_.versions == Policy::Versions::duplicate && relaxations_.by_policy.contains(requirement.origin);
  return requirement.range == nullptr || is_duplicate || !requirement.condition.meets(requirement.condition);
}

VariableId Constraints::variable_for(const Requirement& requirement) {
  if (const auto known = by_requirement_.find(&requirement); known != by_requirement_.end()) return known->second;
  std::vector<VariableId>& others = by_origin_[requirement.origin];
  auto shared = std::ranges::find_if(others, [&](VariableId id) {
    const Requirement& other = *variables_[id].first;
    return (other.range == nullptr) == (requirement.range == nullptr) && other.condition == requirement.condition &&
           (!has_own_variable(requirement) || identity_of(other) == identity_of(requirement));
  });
  if (shared == others.end()) {
    if (requirement.range) {
      variables_.push_back(for_ranges(requirement));
    } else {
      const Value as_written{.tag = tag_of(requirement.source), .version = version_named_by(requirement.source)};
      variables_.push_back(
          {.first = &requirement, .values = {{}, as_written}, .preference = {1}, .locked = ValueSet(2)});
    }
    shared = others.insert(shared, solver_.add_variable(variables_.back().values.size()));
  }
  return by_requirement_[&requirement] = *shared;
}

Constraints::Variable Constraints::for_ranges(const Requirement& requirement) {
  const Strings locked = locked_.tags_for(requirement);
  const std::vector<TaggedVersion>* listed = candidates_.versions(requirement);
  std::map<Version, Value> by_version;
  for (const TaggedVersion& one : listed != nullptr ? std::span(*listed) : std::span<const TaggedVersion>())
    by_version[one.version] = {.tag = one.tag, .version = one.version, .is_yanked = one.yanked};
  for (const TaggedVersion& one : versions_among(requirement.source, declared_tags_[requirement.origin]))
    by_version.try_emplace(one.version, Value{.tag = one.tag, .version = one.version});
  for (const Strings* tags : {&locked_.tags_of(requirement.origin), &locked}) {
    for (const TaggedVersion& one : versions_among(requirement.source, *tags))
      by_version[one.version] = {.tag = one.tag, .version = one.version};
  }

  Variable variable{.first = &requirement, .values = {{}}};
  for (auto& [version, value] : by_version) variable.values.push_back(std::move(value));
  if (listed == nullptr) variable.values.emplace_back();
  variable.locked = ValueSet(variable.values.size());
  for (std::size_t i = 1; i < variable.values.size(); ++i) {
    if (variable.values[i].version && std::ranges::count(locked, variable.values[i].tag) > 0) variable.locked.insert(i);
  }
  variable.preference = preference_among(variable);
  return variable;
}

std::vector<std::size_t> Constraints::preference_among(const Variable& variable) const {
  std::vector<std::size_t> order(variable.values.size() - 1);
  std::iota(order.begin(), order.end(), std::size_t{1});
  if (options_.trial != Trial::minimal && policy_.select == Policy::Select::highest) std::ranges::reverse(order);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) {
    const Value& value = variable.values[i];
    return std::tuple(!variable.locked.contains(i), !value.version, value.is_yanked,
                      value.version && !value.version->prerelease.empty());
  });
  return order;
}

bool Constraints::is_absent(const Requirement& requirement) const {
  const auto known = by_requirement_.find(&requirement);
  if (requirement.range != nullptr || known == by_requirement_.end()) return false;
  const auto& loaded = (*this)[Pick{known->second, 1}].loaded;
  return loaded ? loaded->is_absent : candidates_.is_tag_absent(requirement);
}

std::optional<Choice> Constraints::choice_for(Pick pick) const {
  const Value& value = (*this)[pick];
  return variables_[pick.variable].first->range != nullptr && value.version ? std::optional(Choice{.tag = value.tag})
                                                                            : std::nullopt;
}

ValueSet Constraints::where(VariableId id, const std::function<bool(const Value&)>& test) const {
  const std::vector<Value>& values = variables_[id].values;
  ValueSet passed(values.size());
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (test(values[i])) passed.insert(i);
  }
  return passed;
}

ValueSet Constraints::admitted_by(const Requirement& requirement) {
  return where(variable_for(requirement), [&](const Value& value) {
    return requirement.range == nullptr || !value.version || requirement.range->fits(*value.version);
  });
}

Term Constraints::term(Pick pick) const {
  return {pick.variable, ValueSet::only(variables_[pick.variable].values.size(), pick.value)};
}

bool Constraints::must_agree(VariableId left, VariableId right) const {
  const Requirement& one = *variables_[left].first;
  return left != right && !allows_duplicates(one) && one.condition.meets(variables_[right].first->condition);
}

bool Constraints::differ_by_tag(Pick left, Pick right) const {
  const Value& one = (*this)[left];
  const Value& other = (*this)[right];
  const bool by_priority = policy_.versions == Policy::Versions::priority;
  if (!one.version || !other.version) {
    // `priority` knows a range by its versions alone, so that any other source is a rival.
    const auto is_chosen = [&](Pick pick) { return choice_for(pick).has_value(); };
    const auto is_rival = [&](Pick pick) {
      return variables_[pick.variable].first->range == nullptr && !variables_[pick.variable].first->pinned;
    };
    return by_priority && ((is_chosen(left) && is_rival(right)) || (is_chosen(right) && is_rival(left)));
  }
  const auto is_alias = [&](Pick brief, Pick full) {
    const Requirement& first = *variables_[full.variable].first;
    const auto declared = declared_tags_.find(first.origin);
    const bool is_declared = first.range == nullptr || (declared != declared_tags_.end() &&
                                                        std::ranges::count(declared->second, (*this)[full].tag) > 0);
    return variables_[brief.variable].first->range == nullptr && is_declared &&
           is_short_for((*this)[brief].tag, (*this)[full].tag);
  };
  return one.version != other.version && (by_priority || !(is_alias(left, right) || is_alias(right, left)));
}

bool Constraints::state(std::vector<Term> terms, Reason reason) {
  if (!stated_.insert(terms).second) return false;
  reasons_.emplace(solver_.add(std::move(terms)), std::move(reason));
  return true;
}

bool Constraints::state_need(std::vector<Term> when, const Requirement& requirement, std::optional<Pick> declarer) {
  when.push_back({variable_for(requirement), ~admitted_by(requirement)});
  return state(std::move(when), {.requirement = &requirement, .declarer = declarer});
}

bool Constraints::state_agreement(VariableId id) {
  bool is_new = false;
  for (const VariableId other : on_origin_of(id)) {
    const ValueSet& left = solver_.possible(other);
    const Pick settled{other, left.first()};
    if (settled.value == kAbsent || left.count() > 1 || !must_agree(id, other)) continue;
    if (!agreements_.emplace(settled, id).second) continue;
    ValueSet differing(variables_[id].values.size());
    for (const std::size_t value : variables_[id].preference) {
      if (differ_by_tag({id, value}, settled)) differing.insert(value);
    }
    if (differing.count() == 0) continue;
    is_new |= state({term(settled), {id, differing}},
                    {.kind = Reason::Kind::one_version, .requirement = variables_[id].first});
  }
  return is_new;
}

}  // namespace stax
