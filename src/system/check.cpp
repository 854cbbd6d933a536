#include "system/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"
#include "system/probe.h"

namespace stax {
namespace {

// Returns whether it ran anything. One that fails does not stop the others: the check that follows reports it.
bool install(const std::vector<Shortfall>& shortfalls, const SystemPolicy& policy, const Environment& environment,
             Reporter& reporter) {
  std::set<Strings> tried;
  for (const Shortfall& shortfall : shortfalls) {
    const Need& need = shortfall.need;
    const Strings command = shortfall.command();
    if (need.optional || command.empty() || (is_privileged(need) && !policy.allow_sudo)) continue;
    if (!find_program(command.front(), environment) || !tried.insert(command).second) continue;
    reporter.status("running " + join(command, " "));
    // In an empty folder, no installer can take a name for one of the project's files.
    const TemporaryFolder empty(fs::temp_directory_path());
    const CommandResult result = run_command({.arguments = command, .folder = empty.path()}, environment);
    if (result.status != 0) {
      reporter.warning(fmt::format("`{}` exited with {}\n{}", join(command, " "), result.status, trim(result.errors)));
    }
  }
  return !tried.empty();
}

std::string next_step(const std::vector<Shortfall>& shortfalls, const SystemPolicy& policy) {
  bool installable = false;
  bool privileged = false;
  for (const Shortfall& shortfall : shortfalls) {
    const Need& need = shortfall.need;
    installable = installable || (!need.optional && !shortfall.command().empty());
    privileged = privileged || (!need.optional && is_privileged(need));
  }
  if ((installable && !policy.install) || (privileged && !policy.allow_sudo)) {
    return fmt::format("install them; `stax build --install-system-deps{}` runs the commands shown",
                       privileged ? " --allow-sudo" : "");
  }
  return "install them, or set STAX_NO_SYSTEM_CHECK=1 to go on without";
}

}  // namespace

std::string Shortfall::str() const {
  std::string advice = fmt::format("run `{}`", join(install_command(need), " "));
  if (need.kind == "binaries") advice = "install it and put it on PATH";
  if (need.kind == "pkgConfig") advice = fmt::format("install what has {}.pc", need.name);
  if (needs_virtual_environment)
    advice = "make a virtual environment with `python3 -m venv .venv && . .venv/bin/activate`, and " + advice;
  return fmt::format("{} ({}), needed by {}: {}; {}", need.text, need.kind, need.needed_by, problem, advice);
}

std::vector<Shortfall> find_shortfalls(const std::vector<Need>& needs, const Environment& environment) {
  std::map<std::pair<std::string, std::string>, std::optional<std::string>> answers;
  std::vector<Shortfall> shortfalls;
  for (const Need& need : needs) {
    const auto [answer, is_new] = answers.try_emplace({need.kind, need.text});
    std::optional<std::string>& problem = answer->second;
    if (is_new) problem = probe(need, environment);
    if (!problem) continue;
    shortfalls.push_back(
        {.need = need,
         .problem = *problem,
         .needs_virtual_environment = need.kind == "pip" && is_python_externally_managed(environment)});
  }
  return shortfalls;
}

std::string describe_required(const std::vector<Shortfall>& shortfalls) {
  std::string lines;
  for (const Shortfall& shortfall : shortfalls) {
    if (!shortfall.need.optional) lines += "\n  " + shortfall.str();
  }
  return lines.empty() ? lines : "this machine lacks system dependencies:" + lines;
}

void require_system(const std::vector<Need>& needs, const SystemPolicy& policy, const Environment& environment,
                    Reporter& reporter) {
  std::vector<Shortfall> shortfalls = find_shortfalls(needs, environment);
  if (policy.install && install(shortfalls, policy, environment, reporter)) {
    shortfalls = find_shortfalls(needs, environment);
  }
  for (const Shortfall& shortfall : shortfalls) {
    if (shortfall.need.optional) reporter.warning("optional: " + shortfall.str());
  }
  if (const std::string missing = describe_required(shortfalls); !missing.empty()) {
    throw Error(ErrorKind::local_io, missing, next_step(shortfalls, policy));
  }
}

}  // namespace stax
