#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "resolve/explanation.h"

namespace stax {

// What becomes of a project.
struct Outcome {
  bool resolves = false;
  std::map<std::string, std::string> tags;  // if it does: by origin
  std::optional<NoAnswer> no_answer;        // if it does not, and versions are to blame
};

// What to change in the root so that it resolves. Each change is tried first. One that overrules no package comes
// first.
[[nodiscard]] std::string fixes_for(const NoAnswer& failure, const Package& root,
                                    const std::function<Outcome(const Package&)>& try_out);

}  // namespace stax
