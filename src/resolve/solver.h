#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "resolve/value_set.h"

namespace stax {

using VariableId = std::size_t;
using IncompatibilityId = std::size_t;

// Says that a variable has one of these values.
struct Term {
  VariableId variable = 0;
  ValueSet values;

  friend auto operator<=>(const Term&, const Term&) = default;
};

// Unit propagation and conflict-driven learning, as in PubGrub, over variables with few values. It knows nothing of
// packages. Its caller makes the decisions, and may add variables and incompatibilities at any time.
class Solver {
 public:
  VariableId add_variable(std::size_t values);
  // An incompatibility says that its terms cannot all hold.
  IncompatibilityId add(std::vector<Term> terms);
  // Opens a level. The term must be possible.
  void decide(const Term& term);
  void go_back_to(std::size_t level);
  // Draws all conclusions, and learns from each conflict, which takes decisions back. False if there is no solution.
  [[nodiscard]] bool propagate();

  [[nodiscard]] const ValueSet& possible(VariableId variable) const;
  // How many decisions stand.
  [[nodiscard]] std::size_t level() const { return trail_.empty() ? 0 : trail_.back().level; }
  // How often an incompatibility was looked at.
  [[nodiscard]] std::size_t steps() const { return steps_; }
  [[nodiscard]] std::size_t conflicts_over(VariableId variable) const { return variables_[variable].conflicts; }

  // Of the incompatibilities that were added, those that leave no solution.
  [[nodiscard]] std::vector<IncompatibilityId> refutation() const { return added_behind({*refuted_by_}); }
  // Those that lead from the decisions to a term that holds.
  [[nodiscard]] std::vector<IncompatibilityId> reasons_for(const Term& term) const;
  // Whether these alone leave no solution.
  [[nodiscard]] bool is_refuted_by(std::span<const IncompatibilityId> some) const;

 private:
  struct Incompatibility {
    std::vector<Term> terms;                // one for a variable
    std::vector<IncompatibilityId> causes;  // none unless it was learned
  };
  struct Assignment {
    VariableId variable = 0;
    ValueSet left;
    std::size_t level = 0;
    std::optional<IncompatibilityId> cause;  // none for a decision
  };
  struct Variable {
    ValueSet all;
    std::vector<std::size_t> assignments;  // positions on the trail
    std::vector<IncompatibilityId> incompatibilities;
    std::size_t conflicts = 0;
  };

  void assign(Assignment assignment);
  [[nodiscard]] bool is_violated_else_applied(IncompatibilityId id);
  [[nodiscard]] std::optional<IncompatibilityId> next_conflict();
  [[nodiscard]] bool learn_from(IncompatibilityId conflict);
  // The position on the trail from which the term holds.
  [[nodiscard]] std::size_t satisfier_of(const Term& term) const;
  [[nodiscard]] std::vector<IncompatibilityId> added_behind(std::vector<IncompatibilityId> open) const;

  std::vector<Variable> variables_;
  std::vector<Incompatibility> incompatibilities_;
  std::vector<Assignment> trail_;
  std::size_t propagated_ = 0;  // of the trail
  std::vector<IncompatibilityId> unchecked_;
  std::optional<IncompatibilityId> refuted_by_;
  std::size_t steps_ = 0;
};

}  // namespace stax
