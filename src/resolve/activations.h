#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "resolve/candidates.h"

namespace stax {

// A requirement, and what it came to.
struct Use {
  const Requirement* requirement = nullptr;
  std::optional<Choice> choice;    // none if it stands as written, or if no version fits
  const Candidate* got = nullptr;  // null for a peer, and for what could not be read
  bool is_left_out = false;

  [[nodiscard]] std::string tag() const { return choice ? choice->tag : tag_of(requirement->source); }
};

// The requirements that the root reaches under one set of choices.
class Activations {
 public:
  // `use_of` is not asked about peers. It gives nothing for a requirement that does not count.
  Activations(const Candidates& candidates, const std::function<std::optional<Use>(const Requirement&)>& use_of);

  // Depth-first, in declaration order.
  [[nodiscard]] const std::vector<Use>& uses() const { return uses_; }
  // Those on each repository that has tags, with the peers that are supplied.
  [[nodiscard]] std::vector<std::vector<const Use*>> by_origin() const;

  // Nearest first.
  [[nodiscard]] std::vector<const Candidate*> ancestors_of(const Candidate& candidate) const;
  // For a peer: the declaration of its repository by the nearest ancestor that has one, on the walk's path before any
  // other. Null if there is none, or if an ancestor is that repository.
  [[nodiscard]] const Use* supplier_of(const Use& peer) const;
  [[nodiscard]] bool is_peer_of_ancestor(const Use& peer) const;

  // "stax.yaml:3:5: A -> B -> C".
  [[nodiscard]] std::string path(const Requirement& requirement) const;

 private:
  struct Reach {
    std::vector<std::size_t> declarations;  // positions among the uses that lead to it
    std::vector<std::size_t> own;           // and among those that it declares
  };

  [[nodiscard]] const Requirement* way_to(const Candidate& candidate) const;

  std::vector<Use> uses_;
  std::vector<Reach> reach_;  // by the candidate's id
};

// The result of choosing versions, which the walk follows.
struct Versions {
  Activations activations;
  Strings warnings;
  Strings unmet;                  // the keys for which no version was found
  std::set<std::string> relaxed;  // the origins to which `duplicate` or `priority` was applied
  // Why a locked version could not stay, by origin, where no requirement on that origin tells.
  std::unordered_map<std::string, Strings> reasons_to_move;
};

}  // namespace stax
