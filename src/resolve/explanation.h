#pragma once

#include <string>
#include <vector>

#include "resolve/constraints.h"

namespace stax {

// Why no set of versions meets every constraint.
struct NoAnswer {
  std::string cause;
  Strings sentences;                     // the chain of reasons alone
  Source clash;                          // a declaration of the repository where it ends
  std::string compromise;                // the version that most of them admit; empty if it has none
  std::vector<std::size_t> own_entries;  // those of the root that are in the chain, by position
};

[[nodiscard]] NoAnswer explain(const std::vector<Reason>& chain, const Constraints& constraints,
                               Candidates& candidates);

// "lib 1.0.0 to 1.4.0 need base ^2", one for what each package asks of another.
[[nodiscard]] Strings sentences_for(const std::vector<Reason>& reasons, const Constraints& constraints);
// "lib 1.4.0 needs base ^2".
[[nodiscard]] std::string sentence_for(const Requirement& requirement);

}  // namespace stax
