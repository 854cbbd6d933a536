#pragma once

#include <string>
#include <vector>

#include "model/graph.h"
#include "project/project.h"

namespace stax {

// Has the signatures of a lock's packages fetched while those themselves are.
void expect_signatures(Project& project, const Lock& lock);
// Holds every package of the graph to the rules of `trust`.
void verify_packages(Project& project, const Graph& graph);
// Likewise for one that is in no graph. The reference must have no range.
void verify_package(Project& project, const Reference& reference, const Package& package);

// Signs what the reference names now. Returns it with that digest.
Reference sign_package(Project& project, Reference reference, const SigningKey& key);

struct Signer {
  std::string key;   // as a rule names it; empty for a key that no rule has
  std::string hint;  // of the key. Without `key` it is only what the signature says, and a legacy one says nothing.

  friend bool operator==(const Signer&, const Signer&) = default;
};

// Warns if there may be more, or if a rule is not met.
[[nodiscard]] std::vector<Signer> signers_among(const FoundSignatures& found, const Repository& repository,
                                                Project& project);

}  // namespace stax
