#pragma once

#include <cstddef>

namespace stax {

// A request mostly waits, so more of them are under way than there are jobs. Not many more: each may need a
// connection, and libcurl reads all the trusted authorities anew for each one under TLS.
[[nodiscard]] constexpr std::size_t requests_at_once(std::size_t jobs) { return 2 * jobs; }

}  // namespace stax
