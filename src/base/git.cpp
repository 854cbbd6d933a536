#include "base/git.h"

#include <utility>

namespace stax {

CommandResult run_git_apart(Command command, Environment environment) {
  const Environment::Variables inherited = environment.variables();
  for (const auto& [name, value] : inherited) {
    if (name.starts_with("GIT_") && name != "GIT_EXEC_PATH") environment.unset(name);
  }
  environment.set("GIT_DIR", kNullDevice);
  environment.set("GIT_CONFIG_NOSYSTEM", "1");
  environment.set("GIT_CONFIG_GLOBAL", "/dev/null");  // as git spells it on every system
  command.arguments.insert(command.arguments.begin(), "git");
  return run_command(command, environment);
}

}  // namespace stax
