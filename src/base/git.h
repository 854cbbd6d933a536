#pragma once

#include "base/process.h"

namespace stax {

// Runs git with these arguments, apart from any repository that the folder or the environment belongs to, and from
// the user's settings, which could change the bytes that it writes.
[[nodiscard]] CommandResult run_git_apart(Command command, Environment environment);

}  // namespace stax
