#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/reporter.h"

namespace stax {

struct ScheduledBuild {
  std::string label;
  double cost = 0;                  // a guess, in any unit
  std::vector<std::size_t> needs;   // the builds that must end first; each comes before it
  std::function<bool()> run;        // false if no further build should start
  std::function<void()> follow_up;  // after `run`; no other build waits for it
};

// Runs `at_once` builds at a time. Of those that could start, the one with the longest chain above it does. After a
// failure no further build starts, and the error of the first in the list is thrown. False if a build has given false.
[[nodiscard]] bool run_builds(std::span<const ScheduledBuild> builds, std::size_t at_once, Reporter& reporter);

}  // namespace stax
