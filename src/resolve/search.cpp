#include "resolve/search.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.h"
#include "resolve/answer_check.h"
#include "resolve/graph_limits.h"
#include "resolve/look_ahead.h"
#include "resolve/priority_vote.h"
#include "resolve/relaxation.h"

namespace stax {
namespace {

constexpr std::size_t kPackagesToNarrow = 5;

// One search, under one set of relaxations.
class Search {
 public:
  Search(const SearchInput& input, const Relaxations& relaxations, std::size_t steps_left)
      : input_(input),
        candidates_(input.candidates),
        relaxations_(relaxations),
        steps_left_(steps_left),
        constraints_(input.candidates, input.locked, input.policy, input.options, relaxations,
                     input.greedy.versions.activations),
        look_ahead_(candidates_, constraints_) {}

  // Which locked versions there are to keep shows only as the graph is read, so it starts again when it has moved one
  // that it did not know of.
  std::optional<Versions> run() {
    frames_.push_back({.candidate = &candidates_.root()});
    state_needs(candidates_.root(), std::nullopt);
    while (solver_.propagate()) {
      if (steps() > steps_left_) throw too_many_steps();
      drop_undone_decisions();
      if (keep_a_locked_version() || expand() || decide()) continue;
      auto versions = checked_answer();
      if (versions && !meet_more_locked_versions()) return with_reasons_to_move(std::move(*versions));
    }
    return std::nullopt;
  }

  [[nodiscard]] const Constraints& constraints() const { return constraints_; }
  [[nodiscard]] std::size_t steps() const { return solver_.steps() + uses_checked_; }

 private:
  // A decision, and where the walk stood when it was made.
  struct Frame {
    std::optional<Pick> pick;  // none for the root
    const Requirement* requirement = nullptr;
    std::size_t level = 0;
    std::size_t parent = 0;
    std::size_t position = 0;  // of the parent's next requirement
    std::size_t depth = 0;
    bool is_expanded = true;
    const Candidate* candidate = nullptr;
  };

  void drop_undone_decisions() {
    for (; frames_.back().level > solver_.level(); frames_.pop_back()) frame_of_.erase(frames_.back().pick->variable);
    kept_.resize(std::min(kept_.size(), solver_.level()));
  }

  [[nodiscard]] Term locked_or_absent(VariableId id) const {
    return {id, constraints_[id].locked | constraints_.term({id, Constraints::kAbsent}).values};
  }

  bool keep_a_locked_version() {
    for (std::size_t i = kept_.empty() ? 0 : kept_.back() + 1; frames_.size() == 1 && i < to_keep_.size(); ++i) {
      const Term term = locked_or_absent(to_keep_[i]);
      if (solver_.possible(term.variable).is_apart_from(term.values)) continue;
      solver_.decide(term);
      kept_.push_back(i);
      return true;
    }
    return false;
  }

  bool meet_more_locked_versions() {
    const std::set<VariableId> known(to_keep_.begin(), to_keep_.end());
    std::vector<VariableId> unknown;
    bool has_moved = false;
    for (const Frame& frame : std::span(frames_).subspan(1)) {
      const auto& variable = constraints_[frame.pick->variable];
      if (variable.locked.count() == 0 || known.contains(frame.pick->variable) ||
          input_.free_to_move.contains(variable.first->origin)) {
        continue;
      }
      unknown.push_back(frame.pick->variable);
      has_moved = has_moved || !variable.locked.contains(frame.pick->value);
    }
    if (!has_moved) return false;
    to_keep_.insert(to_keep_.end(), unknown.begin(), unknown.end());
    solver_.go_back_to(0);
    return true;
  }

  // Reads the version that was decided last, now that nothing known speaks against it.
  bool expand() {
    Frame& frame = frames_.back();
    if (std::exchange(frame.is_expanded, true)) return false;
    const Pick pick = *frame.pick;
    const Candidates::Loaded loaded = look_ahead_.load(pick);
    frame.candidate = loaded.candidate;
    if (std::exchange(constraints_[pick].has_needs_stated, true)) return true;
    const Requirement& requirement = *frame.requirement;
    if (loaded.candidate != nullptr) {
      state_needs(*loaded.candidate, pick);
    } else if (loaded.is_absent && requirement.range == nullptr &&
               !relaxations_.left_to_walk.contains(requirement.origin) && candidates_.is_tag_absent(requirement)) {
      constraints_.state({constraints_.term(pick)}, {.kind = Reason::Kind::missing_tag, .requirement = &requirement});
    }
    return true;
  }

  void state_needs(const Candidate& candidate, std::optional<Pick> pick) {
    look_ahead_.announce_tags(candidate);
    for (const Requirement& requirement : candidate.requirements) {
      if (!is_followed(requirement)) continue;
      constraints_.state_need(pick ? std::vector{constraints_.term(*pick)} : std::vector<Term>(), requirement, pick);
    }
  }

  [[nodiscard]] bool is_followed(const Requirement& requirement) {
    return !requirement.entry->peer && !constraints_.is_decided_by_priority(requirement) && !is_left_out(requirement);
  }

  [[nodiscard]] bool is_left_out(const Requirement& requirement) {
    if (!requirement.entry->optional) return false;
    if (requirement.range != nullptr)
      return input_.locked.for_requirement(requirement) == nullptr && candidates_.is_repository_absent(requirement);
    return look_ahead_.load({constraints_.variable_for(requirement), 1}).is_absent;
  }

  // For the next requirement of a depth-first walk that has no version yet.
  bool decide() {
    std::size_t position = 0;
    for (std::size_t at = frames_.size() - 1;; position = frames_[at].position, at = frames_[at].parent) {
      const Candidate* candidate = frames_[at].depth <= kMaxLevel ? frames_[at].candidate : nullptr;
      for (; candidate != nullptr && position < candidate->requirements.size(); ++position) {
        const Requirement& requirement = candidate->requirements[position];
        if (is_followed(requirement) && decide(requirement, at, position + 1)) return true;
      }
      if (at == 0) return false;
    }
  }

  bool decide(const Requirement& requirement, std::size_t parent, std::size_t position) {
    const VariableId id = constraints_.variable_for(requirement);
    if (frame_of_.contains(id)) return false;
    if (constraints_.state_agreement(id) || ask_question(id)) return true;
    if (frames_.size() > kMaxCandidates) throw too_many_packages();
    const Pick pick{id, best_value(id, solver_.possible(id) & constraints_.admitted_by(requirement))};
    solver_.decide(constraints_.term(pick));
    frame_of_[id] = frames_.size();
    frames_.push_back({.pick = pick,
                       .requirement = &requirement,
                       .level = solver_.level(),
                       .parent = parent,
                       .position = position,
                       .depth = frames_[parent].depth + 1,
                       .is_expanded = false});
    return true;
  }

  bool ask_question(VariableId id) {
    const Requirement& first = *constraints_[id].first;
    if (!input_.question || input_.question->origin != first.origin || first.range == nullptr) return false;
    const auto is_other = [&](const Constraints::Value& value) { return value.tag != input_.question->tag; };
    return constraints_.state({{id, constraints_.where(id, is_other)}},
                              {.kind = Reason::Kind::under_question, .requirement = &first});
  }

  // Among duplicates, a version that is there anyway comes right after the locked one.
  [[nodiscard]] std::size_t best_value(VariableId id, const ValueSet& possible) const {
    const auto& variable = constraints_[id];
    const std::size_t best = variable.best_of(possible);
    if (variable.locked.contains(best) || !constraints_.allows_duplicates(*variable.first)) return best;
    for (const VariableId other : constraints_.on_origin_of(id)) {
      if (!frame_of_.contains(other)) continue;
      const auto& version = constraints_[*frames_[frame_of_.at(other)].pick].version;
      const ValueSet same =
          possible & constraints_.where(id, [&](const auto& value) { return value.version == version; });
      if (version && same.count() > 0) return same.first();
    }
    return best;
  }

  std::optional<Pick> pick_for(const Requirement& requirement) {
    const auto found = frame_of_.find(constraints_.variable_for(requirement));
    return found != frame_of_.end() ? frames_[found->second].pick : std::nullopt;
  }

  // A range takes the spelling of a tag that names its version, as that may be the only one with this digest.
  Use use_at(const Requirement& requirement, Pick pick) {
    Use use{.requirement = &requirement,
            .choice = constraints_.choice_for(pick),
            .got = frames_[frame_of_.at(pick.variable)].candidate};
    for (const VariableId other : constraints_.on_origin_of(pick.variable)) {
      if (!use.choice || constraints_[other].first->range != nullptr || !frame_of_.contains(other)) continue;
      const Constraints::Value& declared = constraints_[Pick{other, 1}];
      if (declared.version == constraints_[pick].version && constraints_.must_agree(pick.variable, other))
        use.choice->tag = declared.tag;
    }
    return use;
  }

  Answer answer_with(const std::unordered_map<const Requirement*, Use>& outvoted) {
    std::unordered_map<const Requirement*, Pick> picks;
    Activations activations(candidates_, [&](const Requirement& requirement) -> std::optional<Use> {
      if (is_left_out(requirement)) return std::nullopt;
      if (outvoted.contains(&requirement)) return outvoted.at(&requirement);
      const auto pick = pick_for(requirement);
      if (!pick || !constraints_.admitted_by(requirement).contains(pick->value))
        return Use{.requirement = &requirement};
      return use_at(requirement, picks[&requirement] = *pick);
    });
    uses_checked_ += 1 + activations.uses().size();
    Answer answer{.activations = std::move(activations), .picks = std::move(picks)};
    for (const Frame& frame : std::span(frames_).subspan(1)) answer.declarers.emplace(frame.candidate, *frame.pick);
    return answer;
  }

  std::optional<Versions> checked_answer() {
    Answer answer = answer_with({});
    PriorityVote vote = hold_vote(answer, constraints_, input_.chooser);
    const auto decide_last = [&](const Requirement* winner) {
      return decide(*winner, 0, candidates_.root().requirements.size());
    };
    if (vote.is_news || std::ranges::any_of(vote.winners, decide_last)) return std::nullopt;
    if (!vote.outvoted.empty()) answer = answer_with(vote.outvoted);
    if (!AnswerCheck(answer, constraints_, relaxations_, input_.options.strict_peers).passes()) return std::nullopt;
    return Versions{.activations = std::move(answer.activations),
                    .warnings = std::move(vote.warnings),
                    .relaxed = relaxations_.by_policy};
  }

  Versions with_reasons_to_move(Versions versions) {
    for (const Frame& frame : std::span(frames_).subspan(1)) {
      const auto& variable = constraints_[frame.pick->variable];
      if (variable.locked.count() == 0 || variable.locked.contains(frame.pick->value)) continue;
      const Term moved{frame.pick->variable, ~variable.locked};
      versions.reasons_to_move[variable.first->origin] =
          sentences_for(constraints_.reasons(solver_.reasons_for(moved)), constraints_);
    }
    return versions;
  }

  [[nodiscard]] Error too_many_steps() const {
    std::map<std::string, std::size_t> conflicts;
    for (VariableId id = 0; id < constraints_.count(); ++id)
      conflicts[constraints_[id].first->origin] += solver_.conflicts_over(id);
    Strings origins;
    for (const auto& [origin, count] : conflicts) origins.push_back(origin);
    std::ranges::stable_sort(origins, std::greater(), [&](const std::string& origin) { return conflicts[origin]; });
    origins.resize(std::min(origins.size(), kPackagesToNarrow));
    return {ErrorKind::unresolvable,
            fmt::format("the search for versions passed its limit of {} steps\n  most clashes were over {}",
                        input_.options.max_steps, join(origins, ", ")),
            "narrow the ranges of these packages, or name a version for them in `overrides`"};
  }

  const SearchInput& input_;
  Candidates& candidates_;
  const Relaxations& relaxations_;
  std::size_t steps_left_;
  std::size_t uses_checked_ = 0;
  Constraints constraints_;
  Solver& solver_ = constraints_.solver();
  LookAhead look_ahead_;
  std::vector<Frame> frames_;  // the root's comes first
  std::unordered_map<VariableId, std::size_t> frame_of_;
  std::vector<VariableId> to_keep_;  // those that have a locked version
  std::vector<std::size_t> kept_;    // positions in `to_keep_`, one for each of the first levels
};

}  // namespace

std::variant<Versions, NoAnswer> search(const SearchInput& input) {
  for (const Use& use : input.greedy.versions.activations.uses()) {
    if (use.requirement->range != nullptr && !use.requirement->entry->peer)
      input.candidates.announce_tags(*use.requirement);
  }
  Relaxations relaxations;
  if (!input.options.merge_duplicates) relaxations.by_policy = input.greedy.relaxed_as_locked;
  for (std::size_t steps_left = input.options.max_steps;;) {
    Search attempt(input, relaxations, steps_left);
    if (auto versions = attempt.run()) return std::move(*versions);
    const Constraints& constraints = attempt.constraints();
    steps_left -= std::min(steps_left, attempt.steps());
    const std::vector<Reason> chain = chain_of_reasons(constraints);
    if (!relax(relaxations, chain, constraints, input.policy, input.options.strict_peers))
      return explain(chain, constraints, input.candidates);
  }
}

}  // namespace stax
