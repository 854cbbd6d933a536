#pragma once

#include <vector>

#include "resolve/constraints.h"

namespace stax {

// Reasons that leave no answer, with none that the others make needless. The solver must have found no solution.
[[nodiscard]] std::vector<Reason> chain_of_reasons(const Constraints& constraints);

// The repositories that the chain asks for and does not go on from, in the order in which the search met them.
[[nodiscard]] std::vector<const Requirement*> ends_of(const std::vector<Reason>& chain, const Constraints& constraints);

// Gives up one thing in the chain that may be given up. False if there is none, so that there is no answer.
[[nodiscard]] bool relax(Relaxations& relaxations, const std::vector<Reason>& chain, const Constraints& constraints,
                         const Policy& policy, bool strict_peers);

}  // namespace stax
