#include "base/process.h"

#include <fmt/core.h>

#include "base/os.h"
#include "base/running_command.h"
#include "base/text.h"

namespace stax {
namespace {

std::optional<fs::path> runnable_at(const fs::path& file, const Inputs& inputs) {
  for (const std::string& suffix : suffixes_to_try(file.native())) {
    if (const fs::path candidate = file.native() + suffix; inputs.is_program(candidate)) return fs::absolute(candidate);
  }
  return std::nullopt;
}

}  // namespace

// Unlike Windows, it never looks in the current folder.
std::optional<fs::path> find_program(std::string_view name, const Environment& environment) {
  if (contains(fs::path(name).native(), "/")) return runnable_at(name, environment.inputs());
  for (const fs::path folder : split_path_list(environment.get("PATH").value_or(kDefaultSearchPath))) {
    if (auto program = folder.empty() ? std::nullopt : runnable_at(folder / name, environment.inputs())) return program;
  }
  return std::nullopt;
}

fs::path require_program(const std::string& name, const Environment& environment, const std::string& advice) {
  if (auto program = find_program(name, environment)) return std::move(*program);
  throw Error(ErrorKind::local_io, fmt::format("the program '{}' was not found", name), advice);
}

CommandResult run_command(const Command& command, const Environment& environment) {
  return RunningCommand(command, environment).finish();
}

}  // namespace stax
