#pragma once

#include <cstddef>

namespace stax {

inline constexpr std::size_t kMaxLevel = 32;
inline constexpr std::size_t kMaxPackages = 10'000;

}  // namespace stax
