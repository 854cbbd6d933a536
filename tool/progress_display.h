#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/reporter.h"

namespace stax::tool {

// "59 s", "2 min 5 s".
[[nodiscard]] std::string age_text(std::chrono::seconds age);

// A bar for each running download and a line for each running build, at the bottom of a terminal. It only makes the
// text; its owner prints it.
class ProgressDisplay {
 public:
  // What to print to show the new state, which is nothing if the last picture is recent enough.
  [[nodiscard]] std::string update(std::string_view name, std::uint64_t done, std::uint64_t total, std::size_t columns);
  [[nodiscard]] std::string update(std::span<const RunningBuild> builds, std::size_t waiting, std::size_t columns);
  // What to print before anything else, to take the bars away.
  [[nodiscard]] std::string erase();

 private:
  using Clock = std::chrono::steady_clock;

  struct Download {
    std::string name;
    std::uint64_t done = 0;
    std::uint64_t total = 0;
    Clock::time_point start;
  };

  [[nodiscard]] std::string redraw(std::size_t columns);
  [[nodiscard]] std::string name_for(const Download& download, std::size_t width) const;
  [[nodiscard]] std::string line_for(const Download& download, std::size_t columns) const;

  std::vector<Download> downloads_;
  std::vector<std::string> builds_;
  std::size_t lines_shown_ = 0;
  Clock::time_point drawn_;
};

}  // namespace stax::tool
