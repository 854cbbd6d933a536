#include "resolve/activations.h"

#include <algorithm>
#include <iterator>
#include <string_view>
#include <unordered_set>
#include <utility>

namespace stax {

// Without recursion, since nothing has limited the depth yet.
Activations::Activations(const Candidates& candidates,
                         const std::function<std::optional<Use>(const Requirement&)>& use_of)
    : reach_(candidates.count()) {
  std::vector<std::pair<const Candidate*, std::size_t>> stack{{&candidates.root(), 0}};
  while (!stack.empty()) {
    auto& [candidate, next] = stack.back();
    if (next == candidate->requirements.size()) {
      stack.pop_back();
      continue;
    }
    const Requirement& requirement = candidate->requirements[next++];
    std::optional<Use> use = requirement.entry->peer ? Use{.requirement = &requirement} : use_of(requirement);
    if (!use) continue;
    reach_[candidate->id].own.push_back(uses_.size());
    if (use->got != nullptr) {
      std::vector<std::size_t>& declarations = reach_[use->got->id].declarations;
      if (declarations.empty()) stack.emplace_back(use->got, 0);
      declarations.push_back(uses_.size());
    }
    uses_.push_back(std::move(*use));
  }
}

std::vector<std::vector<const Use*>> Activations::by_origin() const {
  std::vector<std::vector<const Use*>> groups;
  std::unordered_map<std::string_view, std::size_t> positions;
  for (const Use& use : uses_) {
    const Requirement& requirement = *use.requirement;
    if (use.is_left_out || !has_tags(requirement.source)) continue;
    const bool counts =
        !requirement.entry->peer || (!requirement.overridden && supplier_of(use) != nullptr &&
                                     (requirement.range != nullptr || version_named_by(requirement.source)));
    if (!counts) continue;
    const auto [position, is_new] = positions.try_emplace(requirement.origin, groups.size());
    (is_new ? groups.emplace_back() : groups[position->second]).push_back(&use);
  }
  return groups;
}

std::vector<const Candidate*> Activations::ancestors_of(const Candidate& candidate) const {
  std::vector<const Candidate*> found{&candidate};
  std::unordered_set<const Candidate*> seen{&candidate};
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const std::size_t position : reach_[found[i]->id].declarations) {
      const Candidate* parent = uses_[position].requirement->by;
      if (seen.insert(parent).second) found.push_back(parent);
    }
  }
  found.erase(found.begin());
  return found;
}

bool Activations::is_peer_of_ancestor(const Use& peer) const {
  const std::string origin = origin_of(peer.requirement->declared);
  return std::ranges::any_of(ancestors_of(*peer.requirement->by),
                             [&](const Candidate* ancestor) { return origin_of(ancestor->place.source) == origin; });
}

const Use* Activations::supplier_of(const Use& peer) const {
  if (is_peer_of_ancestor(peer)) return nullptr;
  const Requirement& wanted = *peer.requirement;
  const Use* for_other_builds = nullptr;
  std::vector<const Candidate*> ancestors;
  for (const Candidate* step = wanted.by; step->reached_by != nullptr; step = ancestors.back())
    ancestors.push_back(way_to(*step)->by);
  std::ranges::copy(ancestors_of(*wanted.by), std::back_inserter(ancestors));
  for (const Candidate* ancestor : ancestors) {
    for (const std::size_t position : reach_[ancestor->id].own) {
      const Requirement& offered = *uses_[position].requirement;
      if (offered.entry->peer || offered.entry->tool != wanted.entry->tool || offered.origin != wanted.origin) continue;
      if (offered.condition.meets(wanted.condition)) return &uses_[position];
      if (for_other_builds == nullptr) for_other_builds = &uses_[position];
    }
  }
  return for_other_builds;
}

const Requirement* Activations::way_to(const Candidate& candidate) const {
  return uses_[reach_[candidate.id].declarations.front()].requirement;
}

std::string Activations::path(const Requirement& requirement) const {
  return path_to(requirement, [&](const Candidate& declarer) { return way_to(declarer); });
}

}  // namespace stax
