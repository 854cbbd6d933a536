#include "base/process.h"

#include "base/running_command.h"
#include "base/text.h"

namespace stax {

std::optional<fs::path> find_program(std::string_view name, const Environment& environment) {
  const Inputs& inputs = environment.inputs();
  if (name.find('/') != std::string_view::npos) {
    return inputs.is_program(name) ? std::optional(fs::absolute(name)) : std::nullopt;
  }
  const std::string search_path = environment.get("PATH").value_or("/usr/bin:/bin");
  for (const std::string_view folder : split(search_path, ':')) {
    const fs::path candidate = fs::path(folder) / name;
    if (!folder.empty() && inputs.is_program(candidate)) return fs::absolute(candidate);
  }
  return std::nullopt;
}

CommandResult run_command(const Command& command, const Environment& environment) {
  return RunningCommand(command, environment).finish();
}

}  // namespace stax
