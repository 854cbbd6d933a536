#pragma once

#include "base/process.h"

// Both leave the standard streams to the program, and ignore the command's `input`.
namespace stax::tool {

// Makes this process the program, so that its signals and its exit code are the program's own.
[[noreturn]] void become(const Command& command, const Environment& environment);

// Runs the program to its end, and passes on the signals that ask stax to stop. After one of those, the status is
// never 0.
[[nodiscard]] int run_attached(const Command& command, const Environment& environment);

}  // namespace stax::tool
