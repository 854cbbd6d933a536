#pragma once

#include <functional>

#include "base/running_command.h"

namespace stax {

// Starts git with the user's credentials and transport settings, but with no prompt, no hook, and no transport that
// runs a command. It sees no repository other than the one that the arguments name.
[[nodiscard]] RunningCommand start_git(Command command, Environment environment);

// Runs git to its end against the server at `url`. An exchange that stalls or breaks off is tried again, as any request
// is, and throws if it never ends otherwise. `command_for` is given the URL after `rewrites`. Its command has to show
// its progress.
[[nodiscard]] CommandResult run_remote_git(const std::string& url,
                                           const std::function<Command(const std::string&)>& command_for,
                                           Environment environment);

// What a failed exchange with a server means.
[[nodiscard]] Error remote_failure(const std::string& url, const CommandResult& result);

}  // namespace stax
