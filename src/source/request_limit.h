#pragma once

#include <cstddef>

namespace stax {

// A request costs little but the wait for its answer, so more of them are under way than there are jobs.
[[nodiscard]] constexpr std::size_t requests_at_once(std::size_t jobs) { return 4 * jobs; }

}  // namespace stax
