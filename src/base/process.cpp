#include "base/process.h"

#include <unistd.h>

#include "base/running_command.h"
#include "base/text.h"

namespace stax {

std::optional<fs::path> find_program(std::string_view name, const Environment& environment) {
  const auto is_program = [](const fs::path& path) {
    return ::access(path.c_str(), X_OK) == 0 && fs::is_regular_file(path);
  };
  if (name.find('/') != std::string_view::npos) {
    return is_program(name) ? std::optional(fs::absolute(name)) : std::nullopt;
  }
  const std::string search_path = environment.get("PATH").value_or("/usr/bin:/bin");
  for (const std::string_view folder : split(search_path, ':')) {
    const fs::path candidate = fs::path(folder) / name;
    if (!folder.empty() && is_program(candidate)) return fs::absolute(candidate);
  }
  return std::nullopt;
}

CommandResult run_command(const Command& command, const Environment& environment) {
  return RunningCommand(command, environment).finish();
}

}  // namespace stax
