#include "resolve/priority_vote.h"

#include <stax/error.h>

#include <algorithm>

namespace stax {
namespace {

class Vote {
 public:
  Vote(const Answer& answer, Constraints& constraints) : answer_(answer), constraints_(constraints) {}

  void count(Ruling ruling) {
    std::vector<Term> when;
    Reason tie{.kind = Reason::Kind::tie, .is_tied = ruling.selection.tied};
    std::vector<const Use*> winners;
    for (std::size_t i = 0; i < ruling.groups.size(); ++i) {
      for (const Use* use : ruling.groups[i].uses) {
        if (use->requirement->entry->peer) continue;
        const auto declarer = answer_.declarer_of(*use->requirement);
        if (declarer) when.push_back(constraints_.term(*declarer));
        tie.parts.push_back({.requirement = tie.requirement = use->requirement, .declarer = declarer});
        if (std::ranges::count(ruling.selection.outvoted, i) == 0) winners.push_back(use);
      }
    }
    if (ruling.selection.failed) {
      result_.is_news |= constraints_.state(std::move(when), std::move(tie));
      return;
    }
    for (const Use* winner : winners) admit(*winner->requirement, when);
    if (!ruling.selection.outvoted.empty()) outvote(std::move(ruling), winners);
  }

  void admit(const Requirement& requirement, const std::vector<Term>& when) {
    result_.is_news |= constraints_.state_need(when, requirement, answer_.declarer_of(requirement));
    result_.winners.push_back(&requirement);
  }

  PriorityVote result() && { return std::move(result_); }

 private:
  void outvote(Ruling ruling, const std::vector<const Use*>& winners) {
    const bool all_are_ranges =
        std::ranges::all_of(winners, [](const Use* use) { return use->requirement->range != nullptr; });
    for (const std::size_t i : ruling.selection.outvoted) {
      // The search may have passed over the best version.
      std::optional<Choice>& choice = ruling.selection.choices[i];
      if (all_are_ranges && winners.front()->choice) choice = winners.front()->choice;
      for (const Use* use : ruling.groups[i].uses)
        result_.outvoted[use->requirement] = {
            .requirement = use->requirement, .choice = choice, .got = winners.front()->got};
    }
    std::ranges::move(ruling.warnings(answer_.activations), std::back_inserter(result_.warnings));
  }

  const Answer& answer_;
  Constraints& constraints_;
  PriorityVote result_;
};

}  // namespace

PriorityVote hold_vote(const Answer& answer, Constraints& constraints, const VersionChooser& chooser) {
  Vote vote(answer, constraints);
  for (const std::vector<const Use*>& uses : answer.activations.by_origin()) {
    if (std::ranges::none_of(uses,
                             [&](const Use* use) { return constraints.is_decided_by_priority(*use->requirement); }))
      continue;
    try {
      for (Ruling& ruling : chooser.choose(uses)) vote.count(std::move(ruling));
    } catch (const Error&) {
      continue;  // its ranges get no version, and the walk tells why the tags cannot be listed
    }
  }
  return std::move(vote).result();
}

}  // namespace stax
