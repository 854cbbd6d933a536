#pragma once

#include <map>
#include <string>
#include <utility>

#include "resolve/activations.h"

namespace stax {

// A range that does not get the version that was locked for it.
struct Move {
  std::string key;  // in the lock
  Strings reasons;
  bool is_forced = false;  // by a declaration that is there whatever versions are chosen
};

// By origin, and by whether it is on the host side.
using Moves = std::multimap<std::pair<std::string, bool>, Move>;

[[nodiscard]] Moves moves_in(const Versions& versions, const LockedPins& locked);

}  // namespace stax
