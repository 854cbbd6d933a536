#include "resolve/look_ahead.h"

#include <algorithm>
#include <set>

#include "resolve/graph_limits.h"

namespace stax {
namespace {

constexpr std::size_t kBatchGrowth = 4;
constexpr std::size_t kMaxBatch = 256;

}  // namespace

Candidates::Loaded LookAhead::load(Pick pick) {
  std::vector<Pick> level = constraints_[pick].loaded ? std::vector<Pick>() : batch_from(pick);
  for (std::size_t depth = 0; depth <= kMaxLevel && !level.empty() && level.size() <= kMaxPackages; ++depth)
    level = likely_below(read(level));
  return *constraints_[pick].loaded;
}

void LookAhead::announce_tags(const Candidate& candidate) {
  for (const Requirement& requirement : candidate.requirements) {
    if (requirement.range != nullptr && !requirement.entry->peer) candidates_.announce_tags(requirement);
  }
}

std::vector<Pick> LookAhead::batch_from(Pick pick) {
  std::size_t& size = batch_sizes_.try_emplace(pick.variable, 1).first->second;
  const std::vector<std::size_t>& preference = constraints_[pick.variable].preference;
  std::vector<Pick> batch{pick};
  for (auto value = std::ranges::find(preference, pick.value) + 1; value != preference.end() && batch.size() < size;
       ++value) {
    const Pick next{pick.variable, *value};
    if (!constraints_[next].loaded && !constraints_[next].is_yanked) batch.push_back(next);
  }
  size = std::min(size * kBatchGrowth, kMaxBatch);
  return batch;
}

std::vector<const Candidate*> LookAhead::read(const std::vector<Pick>& picks) {
  std::vector<std::optional<Decision>> decisions;
  decisions.reserve(picks.size());
  for (const Pick pick : picks)
    decisions.push_back(candidates_.announce(*constraints_[pick.variable].first, constraints_.choice_for(pick)));
  std::vector<const Candidate*> found;
  for (std::size_t i = 0; i < picks.size(); ++i) {
    const Candidates::Loaded loaded =
        decisions[i] ? candidates_.load(*constraints_[picks[i].variable].first, *decisions[i]) : Candidates::Loaded{};
    constraints_[picks[i]].loaded = loaded;
    if (loaded.candidate != nullptr) announce_tags(*found.emplace_back(loaded.candidate));
  }
  return found;
}

// The best version for each requirement that admits none of those read so far.
std::vector<Pick> LookAhead::likely_below(const std::vector<const Candidate*>& level) {
  std::set<Pick> picks;
  for (const Candidate* candidate : level) {
    for (const Requirement& requirement : candidate->requirements) {
      if (requirement.entry->peer) continue;
      const VariableId id = constraints_.variable_for(requirement);
      const ValueSet admitted = constraints_.admitted_by(requirement);
      const ValueSet known = constraints_.where(id, [](const auto& value) { return value.loaded.has_value(); });
      const ValueSet likely = admitted & constraints_.solver().possible(id);
      if (admitted.is_apart_from(known) && likely.count() > 0) picks.insert({id, constraints_[id].best_of(likely)});
    }
  }
  return {picks.begin(), picks.end()};
}

}  // namespace stax
