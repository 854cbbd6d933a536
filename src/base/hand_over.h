#pragma once

#include <functional>
#include <string_view>

#include "base/process.h"

// Both leave the standard streams to the program, and ignore the command's `input`.
namespace stax {

inline constexpr const char* kAdviceOnMissingTool = "install it, or add a package that has it among its `tools`";

// Makes this process the program, so that its signals and its exit code are the program's own. Windows cannot, so there
// it waits for the program, which ends if this process is killed.
[[noreturn]] void become(const Command& command, const Environment& environment);

// Each of these that is set takes the place of a standard stream. The functions may be called on other threads.
struct Redirections {
  fs::path input;
  std::function<void(std::string_view)> output;
  std::function<void(std::string_view)> errors;
};

// Runs the program to its end, and passes on the signals that ask stax to stop. After one of those, the status is
// never 0.
[[nodiscard]] int run_attached(const Command& command, const Environment& environment,
                               const Redirections& redirections = {});

}  // namespace stax
