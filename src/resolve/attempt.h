#pragma once

#include <variant>

#include "resolve/moves.h"
#include "resolve/search.h"
#include "resolve/walk.h"

namespace stax {

// Chooses the versions for one root, and walks the graph that they give.
class Attempt {
 public:
  Attempt(const Package& root, const Lock& lock, PackageSource& source, const ResolveOptions& options);

  // Throws what the walk finds wrong. The graph is in the walk's order, and free of conflicts.
  [[nodiscard]] std::variant<WalkResult, NoAnswer> run();
  [[nodiscard]] Strings reasons_against(const Question& question);

 private:
  [[nodiscard]] WalkResult walked(const Versions& versions, const Moves& moves) const;
  [[nodiscard]] bool may_move_freely() const;
  [[nodiscard]] std::set<std::string> below_refreshed() const;
  [[nodiscard]] std::variant<Versions, NoAnswer> searched(std::optional<Question> question = std::nullopt);

  const Package& root_;
  PackageSource& source_;
  const ResolveOptions& options_;
  LockedPins locked_;
  Pins pins_;
  Candidates candidates_;
  VersionChooser chooser_;
  GreedyVersions greedy_;
};

}  // namespace stax
