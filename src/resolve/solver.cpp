#include "resolve/solver.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <utility>

namespace stax {
namespace {

// One term for each variable, and none that always holds.
std::vector<Term> simplified(std::vector<Term> terms) {
  std::ranges::stable_sort(terms, {}, &Term::variable);
  std::vector<Term> simple;
  for (Term& term : terms) {
    if (!simple.empty() && simple.back().variable == term.variable) {
      simple.back().values = term.values & simple.back().values;
    } else if (!term.values.is_full()) {
      simple.push_back(std::move(term));
    }
  }
  return simple;
}

// What follows from two incompatibilities that both speak of `pivot`.
std::vector<Term> resolvent(std::vector<Term> left, std::vector<Term> right, VariableId pivot) {
  const auto ours = std::ranges::find(left, pivot, &Term::variable);
  const auto theirs = std::ranges::find(right, pivot, &Term::variable);
  ours->values = theirs->values = ours->values | theirs->values;
  std::ranges::move(right, std::back_inserter(left));
  return simplified(std::move(left));
}

}  // namespace

VariableId Solver::add_variable(std::size_t values) {
  variables_.push_back({.all = ~ValueSet(values)});
  return variables_.size() - 1;
}

IncompatibilityId Solver::add(std::vector<Term> terms) {
  const IncompatibilityId id = incompatibilities_.size();
  incompatibilities_.push_back({.terms = simplified(std::move(terms))});
  for (const Term& term : incompatibilities_.back().terms) variables_[term.variable].incompatibilities.push_back(id);
  return unchecked_.emplace_back(id);
}

void Solver::decide(const Term& term) {
  assign({.variable = term.variable, .left = possible(term.variable) & term.values, .level = level() + 1});
}

bool Solver::propagate() {
  while (const auto conflict = next_conflict()) {
    if (!learn_from(*conflict)) return false;
  }
  return true;
}

const ValueSet& Solver::possible(VariableId variable) const {
  const Variable& known = variables_[variable];
  return known.assignments.empty() ? known.all : trail_[known.assignments.back()].left;
}

void Solver::assign(Assignment assignment) {
  variables_[assignment.variable].assignments.push_back(trail_.size());
  trail_.push_back(std::move(assignment));
}

void Solver::go_back_to(std::size_t level) {
  for (; !trail_.empty() && trail_.back().level > level; trail_.pop_back())
    variables_[trail_.back().variable].assignments.pop_back();
  propagated_ = std::min(propagated_, trail_.size());
}

// If all its terms but one hold, that one must not.
bool Solver::is_violated_else_applied(IncompatibilityId id) {
  ++steps_;
  const Term* open = nullptr;
  for (const Term& term : incompatibilities_[id].terms) {
    const ValueSet& left = possible(term.variable);
    if (left.is_within(term.values)) continue;
    if (open != nullptr || left.is_apart_from(term.values)) return false;
    open = &term;
  }
  if (open == nullptr) return true;
  assign({.variable = open->variable, .left = possible(open->variable) & ~open->values, .level = level(), .cause = id});
  return false;
}

std::optional<IncompatibilityId> Solver::next_conflict() {
  while (!unchecked_.empty()) {
    const IncompatibilityId id = unchecked_.back();
    unchecked_.pop_back();
    if (is_violated_else_applied(id)) return id;
  }
  for (; propagated_ < trail_.size(); ++propagated_) {
    for (const IncompatibilityId id : variables_[trail_[propagated_].variable].incompatibilities) {
      if (is_violated_else_applied(id)) return id;
    }
  }
  return std::nullopt;
}

std::size_t Solver::satisfier_of(const Term& term) const {
  return *std::ranges::partition_point(variables_[term.variable].assignments, [&](std::size_t position) {
    return !trail_[position].left.is_within(term.values);
  });
}

// Replaces the term that came to hold last by its cause, until it is the only one of its level. Only that level and
// those after it are taken back: the decisions before it would be made again in the same order.
bool Solver::learn_from(IncompatibilityId conflict) {
  std::vector<Term> terms = incompatibilities_[conflict].terms;
  std::vector<IncompatibilityId> causes{conflict};
  std::size_t failed_level = 0;
  while (!terms.empty() && failed_level == 0) {
    steps_ += terms.size();
    std::vector<std::size_t> satisfiers;
    satisfiers.reserve(terms.size());
    for (const Term& term : terms) satisfiers.push_back(satisfier_of(term));
    std::ranges::sort(satisfiers, std::greater());
    const Assignment& last = trail_[satisfiers.front()];
    ++variables_[last.variable].conflicts;
    if (last.level > (satisfiers.size() > 1 ? trail_[satisfiers[1]].level : 0)) {
      failed_level = last.level;
    } else {
      terms = resolvent(std::move(terms), incompatibilities_[causes.emplace_back(*last.cause)].terms, last.variable);
    }
  }
  const IncompatibilityId learned = causes.size() > 1 ? add(std::move(terms)) : unchecked_.emplace_back(conflict);
  if (learned != conflict) incompatibilities_[learned].causes = std::move(causes);
  if (failed_level == 0) {
    refuted_by_ = learned;
    return false;
  }
  go_back_to(failed_level - 1);
  return true;
}

std::vector<IncompatibilityId> Solver::added_behind(std::vector<IncompatibilityId> open) const {
  std::set<IncompatibilityId> seen(open.begin(), open.end());
  while (!open.empty()) {
    const IncompatibilityId id = open.back();
    open.pop_back();
    for (const IncompatibilityId cause : incompatibilities_[id].causes) {
      if (seen.insert(cause).second) open.push_back(cause);
    }
  }
  std::erase_if(seen, [&](IncompatibilityId id) { return !incompatibilities_[id].causes.empty(); });
  return {seen.begin(), seen.end()};
}

std::vector<IncompatibilityId> Solver::reasons_for(const Term& term) const {
  std::vector<IncompatibilityId> causes;
  std::set<std::size_t> seen;
  for (std::vector<Term> open{term}; !open.empty();) {
    const Term held = std::move(open.back());
    open.pop_back();
    const ValueSet* before = &variables_[held.variable].all;
    for (const std::size_t position : variables_[held.variable].assignments) {
      const Assignment& assignment = trail_[position];
      const bool helps = !(*std::exchange(before, &assignment.left) & ~assignment.left).is_within(held.values);
      if (!helps || !assignment.cause || !seen.insert(position).second) continue;
      std::ranges::copy_if(incompatibilities_[causes.emplace_back(*assignment.cause)].terms, std::back_inserter(open),
                           [&](const Term& other) { return other.variable != held.variable; });
    }
  }
  return added_behind(std::move(causes));
}

bool Solver::is_refuted_by(std::span<const IncompatibilityId> some) const {
  Solver alone;
  std::map<VariableId, VariableId> renamed;
  for (const IncompatibilityId id : some) {
    std::vector<Term> terms = incompatibilities_[id].terms;
    for (Term& term : terms) {
      if (!renamed.contains(term.variable)) renamed[term.variable] = alone.add_variable(term.values.size());
      term.variable = renamed[term.variable];
    }
    alone.add(std::move(terms));
  }
  while (alone.propagate()) {
    VariableId open = 0;
    while (open < renamed.size() && alone.possible(open).count() == 1) ++open;
    if (open == renamed.size()) return false;
    alone.decide({open, ValueSet::only(alone.possible(open).size(), alone.possible(open).first())});
  }
  return true;
}

}  // namespace stax
