#pragma once

#include <optional>
#include <unordered_map>

#include "resolve/constraints.h"

namespace stax {

// What a search has decided, once every requirement has a version.
struct Answer {
  Activations activations;
  std::unordered_map<const Requirement*, Pick> picks;
  std::unordered_map<const Candidate*, Pick> declarers;  // all but the root

  [[nodiscard]] std::optional<Pick> declarer_of(const Requirement& requirement) const;
};

// The rules that take a whole graph to judge. Where an answer breaks one, the solver is told, and the search goes on.
class AnswerCheck {
 public:
  AnswerCheck(const Answer& answer, Constraints& constraints, const Relaxations& relaxations, bool strict_peers)
      : answer_(answer), constraints_(constraints), relaxations_(relaxations), strict_peers_(strict_peers) {}

  [[nodiscard]] bool passes() &&;

 private:
  using Uses = std::vector<const Use*>;

  void check_digests(const Uses& on_one_origin);
  void check_shared_entries(const Uses& on_one_origin);
  void check_yanks(const Uses& on_one_origin);
  void check_exclusions(const Candidate& declarer, const std::unordered_map<std::string, Uses>& by_origin);
  void check_exclusion(const Candidate& declarer, const Reference& excluded, const Use& use);
  void check_peer(const Use& peer);
  void check_supplied_builds(const Use& peer, const Uses& on_its_origin);
  void reject_ancestors(const Use& peer);

  [[nodiscard]] Pick pick_of(const Use& use) const { return answer_.picks.at(use.requirement); }
  // Adds the term that keeps the requirement in the graph.
  void add_declarer(const Requirement& requirement, std::vector<Term>& terms) const;
  void reject(std::vector<Term> terms, Reason reason);

  const Answer& answer_;
  Constraints& constraints_;
  const Relaxations& relaxations_;
  bool strict_peers_;
  bool passes_ = true;
};

}  // namespace stax
