#pragma once

#include <stax/error.h>

#include <cstddef>

namespace stax {

inline constexpr std::size_t kMaxLevel = 32;
inline constexpr std::size_t kMaxPackages = 10'000;
// Until the versions are final, a graph may hold several of each package.
inline constexpr std::size_t kMaxCandidates = 4 * kMaxPackages;
// Of a search for versions. A step is one look at one constraint.
inline constexpr std::size_t kMaxSteps = 200'000'000;

[[nodiscard]] inline Error too_many_packages() {
  return {ErrorKind::invalid_input, "the graph has more than the limit of 10,000 packages"};
}

}  // namespace stax
