#pragma once

#include <unordered_map>
#include <vector>

#include "resolve/answer_check.h"
#include "resolve/version_chooser.h"

namespace stax {

// Which declarations count on the repositories that `priority` decides.
struct PriorityVote {
  bool is_news = false;  // to the solver, which has yet to draw its conclusions
  std::vector<const Requirement*> winners;
  std::unordered_map<const Requirement*, Use> outvoted;  // each with what it gets instead, once that is decided
  Strings warnings;
};

// That is known only once all of them are, so a search states and decides the winners last.
[[nodiscard]] PriorityVote hold_vote(const Answer& answer, Constraints& constraints, const VersionChooser& chooser);

}  // namespace stax
