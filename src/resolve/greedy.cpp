#include "resolve/greedy.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <map>
#include <unordered_set>
#include <utility>

#include "resolve/graph_limits.h"

namespace stax {
namespace {

// A pass makes the choices of at least one more level final, unless they depend on each other.
constexpr std::size_t kMaxPasses = 4 * kMaxLevel;

using Requirements = std::vector<const Requirement*>;

class Greedy {
 public:
  Greedy(Candidates& candidates, const VersionChooser& chooser, const LockedPins& locked, const Policy& policy)
      : candidates_(candidates), chooser_(chooser), locked_(locked), policy_(policy) {}

  GreedyVersions run() && {
    for (std::size_t pass = 1;; ++pass) {
      descend();
      GreedyVersions result{{Activations(candidates_, [&](const Requirement& one) { return use_of(one); })}};
      std::vector<Change> changes;
      for (const auto& on_one_origin : result.versions.activations.by_origin()) review(on_one_origin, result, changes);
      result.is_settled = changes.empty();
      if (result.is_settled || pass == kMaxPasses) return result;
      apply(changes);
    }
  }

 private:
  // What the requirements that share an entry of the lock are read as.
  struct Slot {
    bool is_filled = false;
    std::optional<Choice> choice;
    std::size_t revision = 1;
  };
  struct State {
    Slot* slot = nullptr;
    std::size_t revision = 0;  // of the choice that it was loaded with
    Candidates::Loaded loaded;
  };
  struct Change {
    const Requirement* requirement = nullptr;
    std::optional<Choice> choice;
  };

  State& state_of(const Requirement& requirement) {
    states_.resize(candidates_.requirement_count());
    State& state = states_[requirement.id];
    if (state.slot != nullptr) return state;
    state.slot = requirement.pinned ? &as_written_ : &slots_[requirement.key][locked_.resolved_for(requirement)];
    return state;
  }

  // An optional package that is not there asks nothing. Any other still does: another version of it may be there.
  std::optional<Use> use_of(const Requirement& requirement) {
    const State& state = state_of(requirement);
    if (state.revision == 0) return std::nullopt;
    return Use{.requirement = &requirement,
               .choice = state.slot->choice,
               .got = state.loaded.candidate,
               .is_left_out = state.loaded.is_absent && requirement.entry->optional};
  }

  // One level more than a graph may have, so that the walk can show the path that is too long.
  void descend() {
    std::vector<const Candidate*> level{&candidates_.root()};
    std::unordered_set<const Candidate*> seen;
    std::size_t failures = 0;
    for (std::size_t depth = 0; depth <= kMaxLevel && !level.empty(); ++depth) {
      const Requirements declared = declared_by(std::exchange(level, {}));
      for (std::span rest(declared); !rest.empty();) {
        if (seen.size() > kMaxCandidates) throw too_many_packages();
        if (failures > kMaxCandidates) return;
        const std::span wave = rest.first(std::min(rest.size(), kMaxPackages));
        rest = rest.subspan(wave.size());
        load(wave);
        for (const Requirement* requirement : wave) {
          const Candidate* got = state_of(*requirement).loaded.candidate;
          failures += got == nullptr ? 1U : 0U;
          if (got != nullptr && seen.insert(got).second) level.push_back(got);
        }
      }
    }
  }

  static Requirements declared_by(const std::vector<const Candidate*>& level) {
    Requirements declared;
    for (const Candidate* candidate : level) {
      for (const Requirement& requirement : candidate->requirements) {
        if (!requirement.entry->peer) declared.push_back(&requirement);
      }
    }
    return declared;
  }

  // All its requests start before one is waited for.
  void load(std::span<const Requirement* const> wave) {
    std::unordered_map<std::string_view, Requirements> unseen;
    for (const Requirement* requirement : wave) {
      if (requirement->range != nullptr && !state_of(*requirement).slot->is_filled)
        unseen[requirement->origin].push_back(requirement);
    }
    std::vector<std::pair<const Requirement*, Decision>> announced;
    for (const Requirement* requirement : wave) {
      State& state = state_of(*requirement);
      if (!state.slot->is_filled) fill(*requirement, unseen[requirement->origin]);
      if (std::exchange(state.revision, state.slot->revision) == state.slot->revision) continue;
      state.loaded = {.is_absent = unlisted_.contains(requirement->key)};
      if (auto decision = candidates_.announce(*requirement, state.slot->choice))
        announced.emplace_back(requirement, std::move(*decision));
    }
    for (const auto& [requirement, decision] : announced) {
      const Candidates::Loaded loaded = candidates_.load(*requirement, decision);
      state_of(*requirement).loaded = loaded;
    }
  }

  void fill(const Requirement& requirement, const Requirements& beside) {
    Slot& slot = *state_of(requirement).slot;
    slot.is_filled = true;
    try {
      slot.choice = guess(requirement, beside);
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::absent) unlisted_.insert(requirement.key);
    }
    in_use_[requirement.origin].push_back(slot.choice ? slot.choice->tag : tag_of(requirement.source));
  }

  std::optional<Choice> guess(const Requirement& requirement, const Requirements& beside) {
    const MergedRequirement merged = chooser_.merged_for(requirement);
    const bool is_locked = !merged.locked_tag.empty();
    if (is_locked && policy_.versions == Policy::Versions::priority && !merged.accepts({.tag = merged.locked_tag})) {
      const LockEntry& winner = *locked_.for_requirement(requirement);
      return Choice{.tag = Tag::is_valid(winner.resolved) ? winner.resolved : "",
                    .digest = winner.digest,
                    .commit = winner.commit};
    }
    if (merged.range == nullptr) return std::nullopt;
    if (is_locked) return first_choice({&requirement});
    // A version that is in the graph already is likely to stay, and costs no request.
    for (const std::string& tag : in_use_[requirement.origin]) {
      if (merged.accepts({.tag = tag})) return Choice{.tag = tag};
    }
    const auto shared = first_choice(beside);
    return shared && merged.accepts(*shared) ? shared : first_choice({&requirement});
  }

  [[nodiscard]] std::optional<Choice> first_choice(const Requirements& requirements) const {
    std::vector<Use> uses;
    std::vector<const Use*> all;
    uses.reserve(requirements.size());
    for (const Requirement* requirement : requirements)
      all.push_back(&uses.emplace_back(Use{.requirement = requirement}));
    return chooser_.choose(all).front().selection.choices.front();
  }

  void review(const std::vector<const Use*>& on_one_origin, GreedyVersions& result, std::vector<Change>& changes) try {
    for (const Ruling& ruling : chooser_.choose(on_one_origin)) {
      if (ruling.selection.failed) {
        for (const Ruling::Group& group : ruling.groups) {
          if (!group.merged.soft) result.versions.unmet.push_back(group.uses.front()->requirement->key);
        }
        continue;
      }
      if (ruling.is_relaxed(policy_)) note_relaxed(ruling, result);
      if (!is_cautious_ || !is_good_enough(ruling)) note_changes(ruling, changes);
    }
  } catch (const Error&) {
    result.versions.unmet.push_back(on_one_origin.front()->requirement->key);
  }

  void note_relaxed(const Ruling& ruling, GreedyVersions& result) {
    const auto is_as_locked = [&](const Ruling::Group& group) {
      const Requirement& requirement = *group.uses.front()->requirement;
      const LockEntry* entry = locked_.for_requirement(requirement);
      const auto& choice = state_of(requirement).slot->choice;
      return group.merged.soft || (entry != nullptr && entry->resolved == (choice ? choice->resolved() : ""));
    };
    const std::string& origin = ruling.groups.front().uses.front()->requirement->origin;
    if (result.versions.relaxed.insert(origin).second) result.relaxed_as_locked.insert(origin);
    if (!std::ranges::all_of(ruling.groups, is_as_locked) || ruling.has_lost_a_voter)
      result.relaxed_as_locked.erase(origin);
    std::ranges::move(ruling.warnings(result.versions.activations), std::back_inserter(result.versions.warnings));
  }

  // Once the choices have gone round in a circle, one that fits stays even if it is not the best.
  bool is_good_enough(const Ruling& ruling) {
    const auto choice_of = [&](const Ruling::Group& group) -> const std::optional<Choice>& {
      return state_of(*group.uses.front()->requirement).slot->choice;
    };
    return std::ranges::all_of(ruling.groups, [&](const Ruling::Group& group) {
      const auto& now = choice_of(group);
      return group.merged.soft || (now && now == choice_of(ruling.groups.front()) && group.merged.accepts(*now));
    });
  }

  void note_changes(const Ruling& ruling, std::vector<Change>& changes) {
    for (std::size_t i = 0; i < ruling.groups.size(); ++i) {
      const Requirement* requirement = ruling.groups[i].uses.front()->requirement;
      if (!ruling.groups[i].merged.soft && state_of(*requirement).slot->choice != ruling.selection.choices[i])
        changes.push_back({requirement, ruling.selection.choices[i]});
    }
  }

  // Two repositories that keep undoing each other's choice stop when they take turns.
  void apply(const std::vector<Change>& changes) {
    std::string fingerprint;
    for (const auto& [requirement, choice] : changes)
      fingerprint += fmt::format("{}={}\n", requirement->key, choice ? choice->resolved() : "");
    is_cautious_ = !history_.insert(std::move(fingerprint)).second || is_cautious_;
    for (const auto& [requirement, choice] : changes) {
      if (is_cautious_ && requirement->origin != changes.front().requirement->origin) continue;
      if (choice) in_use_[requirement->origin] = {choice->tag};
      Slot& slot = *state_of(*requirement).slot;
      slot.choice = choice;
      ++slot.revision;
    }
  }

  Candidates& candidates_;
  const VersionChooser& chooser_;
  const LockedPins& locked_;
  const Policy& policy_;
  std::deque<State> states_;                                                      // by the requirement's id
  std::unordered_map<std::string_view, std::map<std::string_view, Slot>> slots_;  // by key, and by what is locked
  Slot as_written_{.is_filled = true};
  std::unordered_map<std::string_view, Strings> in_use_;  // tags, by origin
  std::unordered_set<std::string_view> unlisted_;         // the keys of ranges whose repository is not there
  std::unordered_set<std::string> history_;
  bool is_cautious_ = false;
};

}  // namespace

GreedyVersions choose_greedily(Candidates& candidates, const VersionChooser& chooser, const LockedPins& locked,
                               const Policy& policy) {
  return Greedy(candidates, chooser, locked, policy).run();
}

}  // namespace stax
