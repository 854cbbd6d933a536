#include "resolve/moves.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "resolve/explanation.h"

namespace stax {
namespace {

bool is_certain(const Requirement& requirement) {
  for (const Requirement* step = requirement.by->reached_by; step != nullptr; step = step->by->reached_by) {
    if (step->range != nullptr) return false;
  }
  return !requirement.entry->peer;
}

Move move_of(const Use& moved, const Strings& before, const std::vector<const Use*>& on_its_origin) {
  Move move{.key = lock_key(moved.requirement->declared)};
  int best = 0;
  for (const Use* use : on_its_origin) {
    const Requirement& other = *use->requirement;
    const auto is_admitted = [&](const std::string& tag) { return admits(other.source, tag); };
    if (!admits(other.source, moved.tag()) || std::ranges::any_of(before, is_admitted)) continue;
    // One for other builds can reach it only through a third.
    const bool meets = other.condition.meets(moved.requirement->condition);
    const bool forces = meets && is_certain(other);
    const int weight = 1 + int{meets} + int{forces};
    if (std::exchange(best, std::max(best, weight)) < weight) move.reasons = {sentence_for(other)};
    move.is_forced = move.is_forced || forces;
  }
  return move;
}

// Two keys that were locked apart may come to meet in one build.
Strings locked_beside(const Use& moved, const std::vector<const Use*>& on_its_origin, const LockedPins& locked) {
  const auto kept = std::ranges::find(on_its_origin, moved.tag(),
                                      [&](const Use* use) { return locked.resolved_for(*use->requirement); });
  if (kept == on_its_origin.end()) return {};
  return {fmt::format("a build has one version, and {} is locked at {}", (*kept)->requirement->key, moved.tag())};
}

}  // namespace

Moves moves_in(const Versions& versions, const LockedPins& locked) {
  Moves moves;
  if (locked.empty()) return moves;
  for (const std::vector<const Use*>& uses : versions.activations.by_origin()) {
    for (const Use* use : uses) {
      const Requirement& requirement = *use->requirement;
      if (requirement.range == nullptr || !use->choice) continue;
      const Strings before = locked.tags_for(requirement);
      if (before.empty() || std::ranges::count(before, use->choice->resolved()) > 0) continue;
      Move move = move_of(*use, before, uses);
      const auto found = versions.reasons_to_move.find(requirement.origin);
      if (move.reasons.empty() && found != versions.reasons_to_move.end()) move.reasons = found->second;
      if (move.reasons.empty()) move.reasons = locked_beside(*use, uses, locked);
      moves.emplace(std::pair(requirement.origin, requirement.on_host), std::move(move));
    }
  }
  return moves;
}

}  // namespace stax
