#pragma once

#include <optional>
#include <variant>

#include "resolve/explanation.h"
#include "resolve/greedy.h"

namespace stax {

// "Can the graph have this version?"
struct Question {
  std::string origin;
  std::string tag;
};

struct SearchInput {
  Candidates& candidates;
  const VersionChooser& chooser;
  const LockedPins& locked;
  const Policy& policy;
  const ResolveOptions& options;
  const GreedyVersions& greedy;
  std::set<std::string> free_to_move;  // origins whose locked version is only the first to be tried
  std::optional<Question> question;
};

// Finds versions that meet every constraint, if there are any. It keeps as many locked versions as it can, the first
// that the walk meets before the others, and then decides in the walk's order. Throws if it passes the limit of steps.
[[nodiscard]] std::variant<Versions, NoAnswer> search(const SearchInput& input);

}  // namespace stax
