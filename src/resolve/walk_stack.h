#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "resolve/place.h"

namespace stax {

// A package on the path from the root to where a walk stands.
struct Frame {
  Place place;
  std::string identity;
  const Entry* entry = nullptr;  // the one that led here
  std::string key;
  std::size_t variant = 0;                                                       // whose entries are being followed
  PlatformCondition condition;                                                   // along this path alone
  std::map<std::tuple<std::size_t, std::string, bool>, const Entry*> suppliers;  // by variant, origin and side

  [[nodiscard]] const Variant& build() const { return place.package->variants[variant]; }
  // The first entry of build() that can meet a peer, if any.
  [[nodiscard]] const Entry* supplier(const std::string& origin, bool tool);
};

// The root comes first.
using WalkStack = std::vector<Frame>;

// "A -> B -> key", from the frame at `first`.
[[nodiscard]] std::string spell(const WalkStack& stack, std::size_t first, const std::string& key);
// "declared at stax.yaml:3:5: A -> B -> key", with the nearest declaration that the user can open.
[[nodiscard]] std::string how_it_was_reached(const WalkStack& stack, const Entry& entry, const std::string& key);

}  // namespace stax
