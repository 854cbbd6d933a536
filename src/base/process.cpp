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

int run_logged(const Command& command, const Environment& environment, const fs::path& log) {
  // Nothing is ever sent through the socket of its standard output, so the read ends when we do. A package's
  // install prefix is the path of descriptor 9, which must lead nowhere.
  constexpr const char* kSupervisor = R"(exec 3>&1 >>"$0" 2>&1 </dev/null
{ read -r _ <&3; kill 0; } &
"$@" 3>&- 9>&-
status=$?
kill $!
exit $status)";
  Command supervised{.arguments = {"/bin/sh", "-c", kSupervisor, log}, .folder = command.folder, .has_own_group = true};
  append(supervised.arguments, command.arguments);
  return run_command(supervised, environment).status;
}

}  // namespace stax
