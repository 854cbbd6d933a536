#include "resolve/relaxation.h"

#include <algorithm>
#include <ranges>
#include <tuple>

namespace stax {
namespace {

using Kind = Reason::Kind;
using Ids = std::vector<IncompatibilityId>;

// Each try at leaving something out is a search of its own.
constexpr std::size_t kMaxTries = 64;
constexpr std::size_t kMaxStepsToShorten = 1'000'000;

Ids without_needless(Ids ids, const std::vector<Ids>& parts, const Solver& solver) {
  if (parts.size() > kMaxTries || solver.steps() > kMaxStepsToShorten) return ids;
  for (const Ids& part : std::views::reverse(parts)) {
    Ids rest;
    std::ranges::set_difference(ids, part, std::back_inserter(rest));
    if (solver.is_refuted_by(rest)) ids = std::move(rest);
  }
  return ids;
}

bool apply_policy(Relaxations& relaxations, const std::vector<Reason>& chain, const Constraints& constraints,
                  const Policy& policy) {
  if (policy.versions == Policy::Versions::fail) return false;
  std::map<std::string, std::set<std::string>> keys;
  for (const Reason& reason : chain) {
    if (reason.kind == Kind::needs) keys[reason.requirement->origin].insert(reason.requirement->key);
  }
  const auto apply = [&](const Requirement* requirement, std::size_t least_keys) {
    return has_tags(requirement->source) && keys[requirement->origin].size() >= least_keys &&
           relaxations.by_policy.insert(requirement->origin).second;
  };
  // A declaration that nothing fits can still be outvoted, by one that the chain does not need.
  const std::size_t rivals_at_an_end = policy.versions == Policy::Versions::priority ? 1 : 2;
  return std::ranges::any_of(ends_of(chain, constraints), [&](auto* end) { return apply(end, rivals_at_an_end); }) ||
         std::ranges::any_of(chain, [&](const Reason& reason) { return apply(reason.requirement, 2); });
}

bool leave_to_walk(Relaxations& relaxations, const std::vector<Reason>& chain, const Constraints& constraints) {
  const bool has_choice = std::ranges::any_of(chain, [](const Reason& reason) {
    return reason.kind == Kind::tie || (reason.kind == Kind::needs && reason.requirement->range != nullptr);
  });
  return std::ranges::any_of(chain, [&](const Reason& reason) {
    const bool is_clash = reason.kind == Kind::one_version || reason.kind == Kind::excludes;
    const bool is_for_the_walk = reason.kind == Kind::one_digest || reason.kind == Kind::missing_tag ||
                                 constraints.is_absent(*reason.requirement) || (is_clash && !has_choice);
    return is_for_the_walk && relaxations.left_to_walk.insert(reason.requirement->origin).second;
  });
}

}  // namespace

std::vector<Reason> chain_of_reasons(const Constraints& constraints) {
  const Solver& solver = constraints.solver();
  Ids ids = solver.refutation();
  std::map<std::tuple<std::optional<VariableId>, Kind, std::string>, Ids> by_sentence;
  for (const IncompatibilityId id : ids) {
    const Reason& reason = constraints.reason(id);
    const auto declarer = reason.declarer ? std::optional(reason.declarer->variable) : std::nullopt;
    by_sentence[{declarer, reason.kind, reason.requirement->origin}].push_back(id);
  }
  std::vector<Ids> parts;
  parts.reserve(by_sentence.size());
  for (auto& [sentence, part] : by_sentence) parts.push_back(std::move(part));
  ids = without_needless(std::move(ids), parts, solver);
  parts.clear();
  for (const IncompatibilityId id : ids) parts.push_back({id});
  return constraints.reasons(without_needless(std::move(ids), parts, solver));
}

std::vector<const Requirement*> ends_of(const std::vector<Reason>& chain, const Constraints& constraints) {
  std::set<std::string> passed;
  for (const Reason& reason : chain) {
    if (reason.declarer) passed.insert(constraints[reason.declarer->variable].first->origin);
  }
  std::vector<const Requirement*> ends;
  for (const Reason& reason : chain) {
    if (passed.insert(reason.requirement->origin).second) ends.push_back(reason.requirement);
  }
  return ends;
}

bool relax(Relaxations& relaxations, const std::vector<Reason>& chain, const Constraints& constraints,
           const Policy& policy, bool strict_peers) {
  const bool has_soft_peer = std::ranges::any_of(std::views::reverse(chain), [&](const Reason& reason) {
    const Entry* entry = reason.requirement->entry;
    return reason.kind == Kind::peer && (!strict_peers || entry->optional) && relaxations.peers.insert(entry).second;
  });
  if (has_soft_peer) return true;
  if (std::ranges::count(chain, Kind::under_question, &Reason::kind) > 0) return false;
  if (apply_policy(relaxations, chain, constraints, policy)) return true;
  // The walk then fails on that peer, and shows its path.
  const bool has_strict_peer = std::ranges::any_of(chain, [&](const Reason& reason) {
    const bool is_peer = reason.kind == Kind::peer || reason.kind == Kind::missing_peer;
    return is_peer && relaxations.peers.insert(reason.requirement->entry).second;
  });
  return has_strict_peer || leave_to_walk(relaxations, chain, constraints);
}

}  // namespace stax
