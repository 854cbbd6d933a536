#include "git/git_program.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "oci/machine_config.h"

namespace stax {
namespace {

// Git sets these for a hook, which may be what runs us.
constexpr std::array kRepositoryVariables{"GIT_ALTERNATE_OBJECT_DIRECTORIES",
                                          "GIT_COMMON_DIR",
                                          "GIT_DEFAULT_HASH",
                                          "GIT_GRAFT_FILE",
                                          "GIT_INDEX_FILE",
                                          "GIT_NAMESPACE",
                                          "GIT_OBJECT_DIRECTORY",
                                          "GIT_QUARANTINE_PATH",
                                          "GIT_SHALLOW_FILE",
                                          "GIT_WORK_TREE"};

// Git has one exit code for all failures. Servers answer alike for what is missing and what is private.
constexpr std::array kSignsOfAbsence{"' not found",
                                     "repository not found",
                                     "does not appear to be a git repository",
                                     "not exported",
                                     "could not be found",
                                     "authentication failed",
                                     "could not read username",
                                     "could not read password",
                                     "permission denied (",
                                     "returned error: 403"};

// The user's own list can only narrow ours.
std::string allowed_protocols(const Environment& environment) {
  std::vector<std::string> allowed{"file", "git", "http", "https", "ssh"};
  if (const auto own = environment.get("GIT_ALLOW_PROTOCOL")) {
    const auto names = split(*own, ':');
    std::erase_if(allowed, [&](const std::string& name) { return std::ranges::find(names, name) == names.end(); });
  }
  return allowed.empty() ? "none" : join(allowed, ":");
}

void forbid_prompts(Environment& environment) {
  environment.set("GIT_TERMINAL_PROMPT", "0");
  environment.set("GCM_INTERACTIVE", "never");
  // Unlike BatchMode, this leaves the user's ssh command as it is.
  environment.set("SSH_ASKPASS", "false");
  environment.set("SSH_ASKPASS_REQUIRE", "force");
}

// Git has such a limit only for HTTP. The user's own wins.
void end_stalls(Environment& environment) {
  if (environment.get("GIT_HTTP_LOW_SPEED_LIMIT")) return;
  Reporter silent;
  const auto patience =
      std::chrono::ceil<std::chrono::seconds>(read_machine_config(environment, silent).timeouts.stall);
  environment.set("GIT_HTTP_LOW_SPEED_LIMIT", "1");
  environment.set("GIT_HTTP_LOW_SPEED_TIME", std::to_string(patience.count()));
}

}  // namespace

RunningCommand start_git(Command command, Environment environment) {
  for (const char* name : kRepositoryVariables) environment.unset(name);
  environment.set("GIT_DIR", "/dev/null");
  environment.set("GIT_ALLOW_PROTOCOL", allowed_protocols(environment));
  environment.set("LC_ALL", "C");
  forbid_prompts(environment);
  end_stalls(environment);
  command.arguments.insert(command.arguments.begin(), {"git", "-c", "core.hooksPath=/dev/null", "-c", "gc.auto=0", "-c",
                                                       "maintenance.auto=false"});
  return {command, environment};
}

Error remote_failure(const std::string& url, const CommandResult& result) {
  std::vector<std::string> lines;
  for (const std::string_view line : split(result.errors, '\n')) {
    if (trim(line).empty()) break;  // general advice follows
    if (line.find("askpass response from 'false'") == std::string_view::npos) lines.emplace_back(trim(line));
  }
  const std::string cause = fmt::format("git cannot read {}: {}", url, printable(join(lines, "; ")));
  const std::string said = to_lower(result.errors);
  if (std::ranges::any_of(kSignsOfAbsence, [&](const char* sign) { return said.find(sign) != std::string::npos; })) {
    return {ErrorKind::absent, cause,
            "check the URL; a private repository needs a credential helper or an ssh key that asks no questions"};
  }
  return {ErrorKind::unavailable, cause, fmt::format("see whether `git ls-remote {}` works", shell_quoted(url))};
}

}  // namespace stax
