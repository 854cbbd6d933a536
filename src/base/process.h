#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/environment.h"
#include "base/file.h"

namespace stax {

struct Command {
  std::vector<std::string> arguments;  // the first is the program; no shell reads them
  std::string input;
  fs::path folder;                                    // empty for the current one
  bool has_own_group = false;                         // of processes, which the terminal's signals do not reach
  std::optional<std::chrono::milliseconds> patience;  // it is killed once it has written nothing for this long
};

struct CommandResult {
  int status = 0;  // 128 and the number of the signal, if one ended it
  std::string output;
  std::string errors;
  bool has_stalled = false;
};

[[nodiscard]] std::optional<fs::path> find_program(std::string_view name, const Environment& environment);
[[nodiscard]] fs::path require_program(const std::string& name, const Environment& environment,
                                       const std::string& advice = "install it, or add it to PATH");

// Runs a program to its end. Throws only if it cannot be started.
[[nodiscard]] CommandResult run_command(const Command& command, const Environment& environment);

// Likewise, and passes on all that it writes to either stream. If this process ends first, in whichever way, so do the
// program and all that it has started. Gives its status. It may leave a file in `scratch`.
[[nodiscard]] int run_supervised(const Command& command, const Environment& environment, const fs::path& scratch,
                                 const std::function<void(std::string_view)>& take);

}  // namespace stax
