#pragma once

#include <unordered_map>
#include <vector>

#include "resolve/constraints.h"

namespace stax {

// Reads versions for a search, and in the same round trips those that it is likely to try next. The more versions of a
// repository were rejected, the more are read at once. What is read ahead changes no answer.
class LookAhead {
 public:
  LookAhead(Candidates& candidates, Constraints& constraints) : candidates_(candidates), constraints_(constraints) {}

  [[nodiscard]] Candidates::Loaded load(Pick pick);
  // Starts to list the tags that its ranges choose from.
  void announce_tags(const Candidate& candidate);

 private:
  [[nodiscard]] std::vector<Pick> batch_from(Pick pick);
  [[nodiscard]] std::vector<const Candidate*> read(const std::vector<Pick>& picks);
  [[nodiscard]] std::vector<Pick> likely_below(const std::vector<const Candidate*>& level);

  Candidates& candidates_;
  Constraints& constraints_;
  std::unordered_map<VariableId, std::size_t> batch_sizes_;
};

}  // namespace stax
